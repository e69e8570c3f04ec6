// Reads a 64-bit Mach-O file. Its load commands are little-endian, and its signature is big-endian.

const LC_CODE_SIGNATURE = 0x1d;
const LC_BUILD_VERSION = 0x32;
const SIGNATURE_MAGIC = 0xfade0cc0;
const DIRECTORY_MAGIC = 0xfade0c02;
const SHA_256 = 2;

function loadCommand(file, type) {
  for (let at = 32, left = file.readUInt32LE(16); left > 0; at += file.readUInt32LE(at + 4), left--) {
    if (file.readUInt32LE(at) === type) return file.subarray(at);
  }
  throw new Error(`There is no load command ${type}`);
}

export function oldestMacOs(file) {
  const version = loadCommand(file, LC_BUILD_VERSION).readUInt32LE(12);
  return `${version >> 16}_${(version >> 8) & 0xff}`;
}

/** What is wrong with an ad-hoc signature: it must end the file, and hold the hash of every page before it. */
export function signatureFaults(file) {
  const command = loadCommand(file, LC_CODE_SIGNATURE);
  const [start, size] = [command.readUInt32LE(8), command.readUInt32LE(12)];
  const signature = file.subarray(start);
  const directory = signature.subarray(signature.readUInt32BE(16));
  const [hashes, pages, signedBytes] = [16, 28, 32].map((at) => directory.readUInt32BE(at));
  const pageSize = 2 ** directory[39];
  const isIntact = (page) => {
    const bytes = file.subarray(page * pageSize, Math.min((page + 1) * pageSize, start));
    const stored = directory.subarray(hashes + page * 32, hashes + (page + 1) * 32);
    return Bun.CryptoHasher.hash("sha256", bytes).equals(stored);
  };
  const checks = {
    magic: signature.readUInt32BE(0) === SIGNATURE_MAGIC && directory.readUInt32BE(0) === DIRECTORY_MAGIC,
    algorithm: directory[37] === SHA_256,
    extent: start + size === file.length && signedBytes === start && pages === Math.ceil(start / pageSize),
    hashes: Array.from({ length: pages }).every((_, page) => isIntact(page)),
  };
  return Object.keys(checks).filter((name) => !checks[name]);
}
