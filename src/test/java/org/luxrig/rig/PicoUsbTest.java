package org.luxrig.rig;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.luxrig.Bed;
import org.luxrig.cli.Cli;

/** The Pico's USB device, against the emulator's strict host and against Wireshark's parser. */
@Tag(Bed.LONG)
class PicoUsbTest {
  @TempDir Path folder;

  @Test
  void wiresharkReadsTheDescriptorsAsThoseOfASerialPort() throws Exception {
    Bed.needTools("tshark");
    Path pcap = folder.resolve("usb.pcap");
    try (Emulator pico = new Emulator("pico-usb", folder, "--pcap", pcap.toString())) {
      Bed.await(
          () ->
              !pico.isRunning()
                  || pico.trace().stream().anyMatch(words -> words[1].equals("enumerated")));
      assertThat(pico.isRunning()).as(pico.log()).isTrue();
      assertThat(Cli.run("devices", pico.link().toString()).out())
          .contains("Raspberry Pi Pico", "over its own USB port");
    }

    assertThat(Bed.output("tshark", "-r", pcap, "-V"))
        .doesNotContain("Malformed")
        .contains(
            "idVendor: ",
            "(0x2e8a)",
            "wTotalLength: 67",
            "Abstract Control Model",
            "Header Functional Descriptor",
            "Union Functional Descriptor",
            "CDC-Data",
            "0x82  IN",
            "0x02  OUT",
            "Bulk-Transfer",
            "bString: luxrig on the Raspberry Pi Pico");
  }

  /** Each row plants one mistake in a copy of the firmware. */
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
"""
usb_controller.c | = !next_is_data1[endpoint] | = true | wrong data toggle
usb_requests.c | packet_due = count == USB_PACKET_BYTES | packet_due = left > count | zero-length packet missing
usb_requests.c | usb_stall(CONTROL_IN); | usb_arm(CONTROL_IN, 0); | stall
usb_serial.c | usb_configure(false); | ; | after a bus reset
usb_descriptors.c | 0, 2, DATA | 0, 3, DATA | bNumEndpoints
usb_serial.c | last_packet_was_full = count == | last_packet_was_full = count > | no zero-length one
""")
  void theHostCatchesAMistakeInTheFirmware(
      String file, String right, String wrong, String complaint) throws Exception {
    Path copy = Files.createDirectory(folder.resolve("firmware"));
    Bed.output("cp", "-r", "firmware-interface/core", "firmware-interface/pico", copy);
    Path source = copy.resolve("pico").resolve(file);
    assertThat(Files.readString(source)).contains(right);
    Files.writeString(source, Files.readString(source).replace(right, wrong));
    try (Emulator pico = new Emulator("pico-usb", folder, "--firmware", copy.toString())) {
      // Among bursts of many lengths, some end with a full packet.
      CompletableFuture.runAsync(() -> playShortBursts(pico));
      Bed.await(() -> !pico.isRunning());

      assertThat(pico.log()).contains("USB violation", complaint);
    }
  }

  private void playShortBursts(Emulator pico) {
    String file =
        Bed.rig(folder, "kind = 'serial'; samples-per-chip = 3; port = '" + pico.link() + "'");
    try (Rig rig = RigFile.load(file).open(Bed.job(1).progress())) {
      for (int burst = 0; pico.isRunning(); burst++) {
        rig.play(new Playback(burst, new float[0], 0, 1 + burst % 32));
      }
    }
  }

  @Test
  void unpluggingEndsACommandAndTheLedGoesDark() throws Exception {
    try (Emulator pico = new Emulator("pico-usb", folder)) {
      CompletableFuture<Cli> measuring =
          CompletableFuture.supplyAsync(() -> Cli.run("measure", "ook", "--rig", pico.rig()));
      Bed.await(pico::isLit);
      long began = System.nanoTime();

      pico.unplug();

      Cli result = measuring.get();
      Bed.await(() -> !pico.isLit());
      Bed.checkTiming(began, 5);
      assertThat(result.code()).isEqualTo(3);
      assertThat(result.err()).contains("Plug the board in again");
    }
  }
}
