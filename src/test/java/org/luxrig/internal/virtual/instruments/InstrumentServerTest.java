package org.luxrig.internal.virtual.instruments;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.net.Socket;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.luxrig.Bed;
import org.luxrig.InputException;
import org.luxrig.rig.RigFile;

class InstrumentServerTest {
  @TempDir Path folder;

  private InstrumentServer serve(String generator, String scope, int port) {
    return InstrumentServer.start(Console.rig(folder, Console.WIRE), generator, scope, port);
  }

  private static final class Client implements AutoCloseable {
    private final Socket socket;

    Client(int port) throws IOException {
      socket = new Socket(InstrumentServer.host(), port);
      socket.setSoTimeout(1000 * Bed.HANG_SECONDS);
    }

    void send(String bytes) throws IOException {
      socket.getOutputStream().write(bytes.getBytes(StandardCharsets.ISO_8859_1));
    }

    void expect(String reply) throws IOException {
      assertThat(
              new String(
                  socket.getInputStream().readNBytes(reply.length()), StandardCharsets.ISO_8859_1))
          .isEqualTo(reply);
    }

    @Override
    public void close() throws IOException {
      socket.close();
    }
  }

  @Test
  void clientsShareOneInstrumentInTurnAndAtOnce() throws IOException {
    try (InstrumentServer server = serve("keysight-33500", "rigol-dho", 0);
        Client waiting = new Client(server.generatorPort())) {
      assertThat(server.scopePort()).isEqualTo(server.generatorPort() + 1);
      waiting.send("DATA:ARB:DAC a,#216\n\n\n\n");
      try (Client other = new Client(server.generatorPort())) {
        other.send("OUTP ON;*OPC?\n");
        other.expect("1\n");
      }
      waiting.send("\n".repeat(12) + "\nOUTP?;SYST:ERR?\n");
      waiting.expect("1;+0,\"No error\"\n");
      assertThat(server.observations().uploads()).isOne();
      assertThat(server.observations().hadAbandonedUpload()).isFalse();
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"", "LENGTH,4000,"})
  void aSiglentUploadMayHoldLineFeeds(String length) throws Exception {
    byte[] bytes = new byte[4000];
    new Random(3).nextBytes(bytes);
    String data = "\n\n\n#19;\"" + new String(bytes, 8, 3990, StandardCharsets.ISO_8859_1) + "\n\n";
    try (InstrumentServer server = serve("siglent-sdg1000x", "rigol-dho", 0);
        Client client = new Client(server.generatorPort())) {
      String upload = "C1:WVDT WVNM,a," + length + "WAVEDATA," + data + "\n";
      client.send(upload);
      Bed.await(() -> server.observations().uploads() == 1);
      client.send(upload + "WVDT? USER,a\n");
      client.expect("WVDT POS,/Local,WVNM,a,LENGTH,4000B,TYPE,6,WAVEDATA," + data + "\n");
      assertThat(server.observations().errors()).isEmpty();
    }
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '!',
      value = {
        "siglent-sdg1000x ! C1:WVDT WVNM,a,WAVEDATA,abcd",
        "tektronix-afg ! DATA EMEM,#18abcd",
        "red-pitaya ! SOUR1:TRAC:DATA:DATA 0,0"
      })
  void leavingDuringAnUploadIsObserved(String generator, String start) throws Exception {
    try (InstrumentServer server = serve(generator, "rigol-dho", 0)) {
      try (Client client = new Client(server.generatorPort())) {
        client.send(start);
      }
      Bed.await(server.observations()::hadAbandonedUpload);
      assertThat(server.observations().uploads()).isZero();
    }
  }

  @Test
  void aRedPitayaAnswersOnBothPortsWithCarriageReturns() throws IOException {
    try (InstrumentServer server = serve("red-pitaya", "red-pitaya", 0);
        Client first = new Client(server.generatorPort());
        Client second = new Client(server.scopePort())) {
      first.send("ACQ:DEC 64\r\n*OPC?\r\n");
      first.expect("1\r\n");
      second.send("ACQ:DEC?\r\n");
      second.expect("64\r\n");
    }
  }

  @Test
  void mistakesAreExplained() {
    try (InstrumentServer server = serve("red-pitaya", "red-pitaya", 0)) {
      assertThatThrownBy(() -> serve("red-pitaya", "red-pitaya", server.generatorPort()))
          .isInstanceOf(InputException.class)
          .hasMessageContaining("port " + server.generatorPort());
    }
    assertThatThrownBy(() -> serve("rigol-dho", "rigol-dho", 0))
        .isInstanceOf(InputException.class)
        .hasMessageContaining("rigol-dg1000z");
    assertThatThrownBy(() -> new InstrumentPair(RigFile.load("uno"), "red-pitaya", "red-pitaya"))
        .isInstanceOf(InputException.class)
        .hasMessageContaining("must be virtual");
  }
}
