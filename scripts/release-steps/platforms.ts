export type Platform = {
  /** As the archives and the installers spell it. */
  readonly name: string;
  /** The npm package that holds Bun for it. */
  readonly runtime: string;
  /** The oldest systems on which that Bun runs, in pip's words. */
  readonly wheelTags: readonly string[];
};

export const PLATFORMS: readonly Platform[] = [
  { name: "linux-x64", runtime: "@oven/bun-linux-x64", wheelTags: ["manylinux2014_x86_64", "manylinux_2_17_x86_64"] },
  {
    name: "linux-arm64",
    runtime: "@oven/bun-linux-aarch64",
    wheelTags: ["manylinux2014_aarch64", "manylinux_2_17_aarch64"],
  },
  { name: "linux-x64-musl", runtime: "@oven/bun-linux-x64-musl", wheelTags: ["musllinux_1_2_x86_64"] },
  { name: "linux-arm64-musl", runtime: "@oven/bun-linux-aarch64-musl", wheelTags: ["musllinux_1_2_aarch64"] },
  { name: "darwin-x64", runtime: "@oven/bun-darwin-x64", wheelTags: ["macosx_13_0_x86_64"] },
  { name: "darwin-arm64", runtime: "@oven/bun-darwin-aarch64", wheelTags: ["macosx_13_0_arm64"] },
  { name: "windows-x64", runtime: "@oven/bun-windows-x64", wheelTags: ["win_amd64"] },
];

export function isWindows({ name }: Platform): boolean {
  return name.startsWith("windows");
}

export function programName(stem: string, platform: Platform): string {
  return isWindows(platform) ? `${stem}.exe` : stem;
}
