/*
 * The second-stage loader. The boot ROM copies it to RAM, checks its CRC and runs it. It maps the
 * flash with the plain read command 03h, which every chip knows, and enters the vector table.
 */
#define SSI 0x18000000
#define CTRLR0 0x00
#define CTRLR1 0x04
#define SSIENR 0x08
#define BAUDR 0x14
#define SPI_CTRLR0 0xF4

  .syntax unified
  .thumb
  .section .boot2, "ax"

  ldr r3, =SSI
  movs r0, #0
  str r0, [r3, #SSIENR]
  str r0, [r3, #CTRLR1]                   /* one frame for each read */
  movs r0, #4
  str r0, [r3, #BAUDR]
  ldr r0, =(31 << 16 | 3 << 8)            /* 32-bit frames, EEPROM read mode */
  str r0, [r3, #CTRLR0]
  ldr r0, =(0x03 << 24 | 2 << 8 | 6 << 2) /* the command, 8 bits long, and a 24-bit address */
  movs r1, #SPI_CTRLR0
  str r0, [r3, r1]
  movs r0, #1
  str r0, [r3, #SSIENR]

  ldr r3, =flash_vectors
  ldmia r3!, {r0, r1}
  msr msp, r0
  bx r1

  .ltorg
  .org 256                                /* uf2.c puts the CRC in the last four bytes */
