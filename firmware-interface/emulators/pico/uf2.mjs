// Reads a UF2 file as strictly as the RP2040's boot ROM does.
import { Buffer } from 'node:buffer';

export const FLASH_ADDRESS = 0x10000000;
export const PAGE_BYTES = 256;

const FLASH_BYTES = 2 << 20;
const BLOCK_BYTES = 512;
const HAS_FAMILY = 0x2000;
const FAMILY_RP2040 = 0xe48bff56;

function crc32Mpeg2(bytes) {
  let crc = -1;
  for (const byte of bytes) {
    crc ^= byte << 24;
    for (let bit = 0; bit < 8; bit++) crc = (crc << 1) ^ (crc < 0 ? 0x04c11db7 : 0);
  }
  return crc >>> 0;
}

/** Returns the flash that the file programs, or throws if a Pico would not boot it. */
export function flashOf(file) {
  const blocks = file.length / BLOCK_BYTES;
  if (blocks === 0 || !Number.isInteger(blocks)) {
    throw new Error('it is not a UF2 file of whole 512-byte blocks');
  }
  const flash = Buffer.alloc(FLASH_BYTES, 0xff);
  for (let index = 0; index < blocks; index++) {
    const block = file.subarray(index * BLOCK_BYTES, (index + 1) * BLOCK_BYTES);
    const word = (place) => block.readUInt32LE(4 * place);
    const check = (holds, fault) => {
      if (!holds) throw new Error(`block ${index} ${fault}`);
    };
    const offset = word(3) - FLASH_ADDRESS;
    check(word(0) === 0x0a324655 && word(1) === 0x9e5d5157, 'does not begin as UF2 does');
    check(word(127) === 0x0ab16f30, 'does not end as UF2 does');
    check(word(2) === HAS_FAMILY && word(7) === FAMILY_RP2040, "is not for an RP2040's flash");
    check(word(4) === PAGE_BYTES && offset % PAGE_BYTES === 0, 'is not one whole page');
    check(offset >= 0 && offset < FLASH_BYTES, 'lies outside the flash');
    check(word(5) === index && word(6) === blocks, 'is misnumbered, or the file is cut short');
    block.copy(flash, offset, 32, 32 + PAGE_BYTES);
  }
  if (crc32Mpeg2(flash.subarray(0, PAGE_BYTES - 4)) !== flash.readUInt32LE(PAGE_BYTES - 4)) {
    throw new Error('its second-stage loader fails its CRC');
  }
  return flash;
}
