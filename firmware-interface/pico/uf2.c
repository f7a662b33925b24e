/* Runs on the build machine: signs a flash image's second stage, and packs the image as a UF2. */
#include <stdint.h>
#include <stdio.h>
#include <string.h>

#define FLASH_ADDRESS 0x10000000u
#define FLASH_BYTES (2u << 20)
#define PAGE_BYTES 256u
#define SIGNED_BYTES 252u
#define BLOCK_BYTES 512u
#define HAS_FAMILY 0x2000u
#define FAMILY_RP2040 0xE48BFF56u

static uint8_t image[FLASH_BYTES + 1];

static uint8_t *put32(uint8_t *at, uint32_t value) {
  for (int shift = 0; shift < 32; shift += 8) {
    *at++ = (uint8_t)(value >> shift);
  }
  return at;
}

static uint32_t crc32_mpeg2(const uint8_t *bytes, size_t count) {
  uint32_t crc = UINT32_MAX;
  for (size_t i = 0; i < count; i++) {
    crc ^= (uint32_t)bytes[i] << 24;
    for (int bit = 0; bit < 8; bit++) {
      crc = crc << 1 ^ (crc >> 31 ? 0x04C11DB7u : 0);
    }
  }
  return crc;
}

int main(void) {
  const size_t size = fread(image, 1, sizeof image, stdin);
  if (ferror(stdin) || size <= PAGE_BYTES || size > FLASH_BYTES) {
    fputs("uf2: give a flash image of 257 bytes to 2 MB on standard input\n", stderr);
    return 1;
  }
  put32(image + SIGNED_BYTES, crc32_mpeg2(image, SIGNED_BYTES));

  const uint32_t pages = (uint32_t)(size + PAGE_BYTES - 1) / PAGE_BYTES;
  for (uint32_t page = 0; page < pages; page++) {
    uint8_t block[BLOCK_BYTES] = {0};
    uint8_t *at = put32(put32(block, 0x0A324655), 0x9E5D5157);
    at = put32(put32(at, HAS_FAMILY), FLASH_ADDRESS + page * PAGE_BYTES);
    at = put32(put32(put32(at, PAGE_BYTES), page), pages);
    memcpy(put32(at, FAMILY_RP2040), image + page * PAGE_BYTES, PAGE_BYTES);
    put32(block + BLOCK_BYTES - 4, 0x0AB16F30);
    fwrite(block, 1, sizeof block, stdout);
  }
  if (fflush(stdout) != 0 || ferror(stdout)) {
    perror("uf2");
    return 1;
  }
  return 0;
}
