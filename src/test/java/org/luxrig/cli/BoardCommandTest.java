package org.luxrig.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.luxrig.Bed;

class BoardCommandTest {
  @TempDir Path folder;

  @ParameterizedTest
  @CsvSource(
      delimiter = '!',
      value = {
        "board ! --link PATH for a board",
        "board --as red-pitaya --link port ! give one of them",
        "board --link port --port 0 ! belongs to --as",
        "board --as rigol-dho ! a generator and an oscilloscope",
        "board --as keysight-33500,rigol ! rigol-ds1000z",
        "board --as red-pitaya --port 65535 ! 65534",
        "board --as red-pitaya --rig uno ! must be virtual"
      })
  void aMistakeExitsWithItsRemedy(String line, String remedy) {
    Cli result = Cli.run(line.split(" ", -1));
    assertThat(result.code()).isEqualTo(2);
    assertThat(result.err()).contains(remedy);
  }

  @Test
  @Tag(Bed.LONG)
  void itPrintsBothAddressesAndARigFile() throws Exception {
    try (Child text = Child.start(folder, "", "board", "--as", "red-pitaya", "--port", 0);
        Child json =
            Child.start(folder, "", "board", "--as", "red-pitaya", "--port", 0, "--json")) {
      Bed.await(() -> text.output().contains("channel = 1") || !text.process().isAlive());
      Bed.await(() -> json.output().contains("\n}") || !json.process().isAlive());

      String address = "\"TCPIP::127\\.0\\.0\\.1::\\d+::SOCKET\"";
      assertThat(text.output())
          .contains("kind = \"scpi\"\nsymbol-rate = \"5 MHz\"")
          .containsPattern("\\[scope]\naddress = " + address);
      assertThat(json.output())
          .containsPattern("\"generator\" ?: " + address)
          .containsPattern("\"scope\" ?: " + address);
    }
  }
}
