/** Ends the emulator if the firmware has broken a rule of USB or of the RP2040's controller. */
export function ensure(holds, rule) {
  if (!holds) {
    process.stderr.write(`USB violation: ${rule}\n`);
    process.exit(1);
  }
}
