package org.luxrig.internal.scpi;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.net.InetAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.luxrig.Bed;
import org.luxrig.internal.virtual.instruments.Vxi11Gateway;
import org.luxrig.rig.virtual.TerminalBridge;

/** The same blinks over each transport. Raw TCP is in {@link ScpiRigTest}. */
class TransportTest {
  private static final Duration PATIENT = Duration.ofSeconds(Bed.HANG_SECONDS);

  @TempDir Path folder;

  private static String address(String table, Vxi11Gateway gateway) {
    return Desk.address(table, "TCPIP::127.0.0.1," + gateway.corePort() + "::inst0::INSTR");
  }

  @Test
  void vxi11CarriesLongMessagesInPiecesAndClosesItsLinks() throws IOException {
    try (Desk desk = new Desk(folder, "siglent-sdg1000x", "siglent-sds1000x", Desk.LINK);
        Vxi11Gateway generator = new Vxi11Gateway(desk.server.pair().generator(), 1024, 0);
        Vxi11Gateway scope = new Vxi11Gateway(desk.server.pair().scope(), 1024, 0)) {
      assertThat(
              Vxi11Transport.corePort(
                  InetAddress.getByName("127.0.0.1"), scope.portmapperPort(), PATIENT))
          .isEqualTo(scope.corePort());
      assertThat(desk.swing(address("generator", generator), address("scope", scope)))
          .isCloseTo(0.25, within(0.0075));
      assertThat(desk.seen().errors()).isEmpty();
      assertThat(desk.seen().isOutputOn()).isFalse();
      assertThat(generator.openLinks() + scope.openLinks()).isZero();
    }
  }

  @Test
  void anUnansweredQueryOverVxi11BreaksTheConnection() throws IOException {
    try (Desk desk = new Desk(folder);
        Vxi11Gateway scope = new Vxi11Gateway(desk.server.pair().scope(), 1024, 0);
        Connection connection =
            new Connection(
                "scope", VisaAddress.parse("TCPIP::127.0.0.1," + scope.corePort()), PATIENT)) {
      assertThatThrownBy(() -> connection.ask("NOTHING?\n", Duration.ofMillis(100)))
          .hasMessageContaining("no reply to 'NOTHING?'");
      assertThatThrownBy(() -> connection.ask("*IDN?\n", PATIENT)).hasMessageContaining("closed");
    }
  }

  @Test
  @SuppressWarnings("try")
  void aCharacterDeviceCarriesTheSameMessages() throws IOException {
    Bed.needPseudoTerminals();
    Path device = folder.resolve("usbtmc0");
    try (Desk desk = new Desk(folder);
        TerminalBridge unused = new TerminalBridge(device, desk.server.scopePort())) {
      assertThat(desk.swing(Desk.address("scope", device.toString())))
          .isCloseTo(0.25, within(0.0075));
    }
  }

  @Test
  void aDocumentIsNeverTakenForADevice() throws IOException {
    Path notes = Files.writeString(folder.resolve("usbtmc-notes"), "mine");
    assertThatThrownBy(() -> new UsbtmcTransport(notes)).hasMessageContaining("no such device");
    assertThat(notes).hasContent("mine");
  }

  /** The layout is that of Linux: a class entry links to an interface of its USB device. */
  @Test
  void findsAUsbInstrumentByItsNumbers() throws IOException {
    Bed.needPseudoTerminals();
    for (int i = 0; i < 2; i++) {
      Path usb = folder.resolve("sys/devices/usb1/1-" + i);
      Path entry = Files.createDirectories(folder.resolve("sys/class/usbmisc/usbtmc" + i));
      Files.createSymbolicLink(
          entry.resolve("device"), Files.createDirectories(usb.resolve("1.0")));
      Files.writeString(usb.resolve("idVendor"), "1ab1\n");
      Files.writeString(usb.resolve("idProduct"), "04ce\n");
      Files.writeString(usb.resolve("serial"), "DS" + i + "\n");
    }
    assertThat(UsbtmcTransport.find(folder, 0x1AB1, 0x04CE, "ds1"))
        .isEqualTo(folder.resolve("dev/usbtmc1"));
    assertThatThrownBy(() -> UsbtmcTransport.find(folder, 0x1AB1, 0x0642, ""))
        .hasMessageContaining("no USB instrument with these numbers");
  }
}
