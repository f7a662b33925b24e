/* All but the start-up runs from RAM, so that no interrupt waits for the flash. */
MEMORY {
  FLASH (rx) : ORIGIN = 0x10000000, LENGTH = 2M
  RAM (rwx) : ORIGIN = 0x20000000, LENGTH = 256K
  STACK (rw) : ORIGIN = 0x20040000, LENGTH = 8K
}

ENTRY(reset)

SECTIONS {
  .boot : {
    KEEP(*(.boot2))
    flash_vectors = .;
    KEEP(*(.flash_vectors))
    *(.reset)
    . = ALIGN(256);
  } > FLASH

  .ram : {
    ram_start = .;
    KEEP(*(.vectors))
    *(.text .text.* .rodata .rodata.* .data .data.*)
    . = ALIGN(4);
    ram_end = .;
  } > RAM AT > FLASH
  ram_image = LOADADDR(.ram);

  .bss (NOLOAD) : {
    bss_start = .;
    *(.bss .bss.* COMMON)
    . = ALIGN(4);
    bss_end = .;
  } > RAM AT > RAM

  /* Rings are written before they are read, so they need no clearing. */
  .rings (NOLOAD) : { *(SORT_BY_ALIGNMENT(.rings.*)) } > RAM AT > RAM

  /DISCARD/ : { *(.ARM.exidx*) }

  stack_top = ORIGIN(STACK) + LENGTH(STACK);
}

ASSERT(flash_vectors == 0x10000100, "the second stage must take exactly 256 bytes")
