// Runs its arguments as a command, and prints what that took as JSON. The command's own output goes to standard error.
// It is a process of its own because Linux starts a command's peak memory at that of whatever started it.
const start = performance.now();
const { exitCode, resourceUsage } = Bun.spawnSync(process.argv.slice(2), { stdout: 2, stderr: 2 });
const milliseconds = performance.now() - start;
console.log(JSON.stringify({ exitCode, milliseconds, megabytes: resourceUsage.maxRSS / 2 ** 20 }));
