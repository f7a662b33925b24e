package org.luxrig.rig.virtual;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.nio.file.Path;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.luxrig.Bed;
import org.luxrig.Progress;
import org.luxrig.RigException;
import org.luxrig.format.Storage;
import org.luxrig.rig.Playback;
import org.luxrig.rig.Rig;
import org.luxrig.rig.RigFile;

/** jSerialComm against a pseudo-terminal. */
class SerialPortTest {
  @TempDir Path folder;

  @BeforeAll
  static void needTerminals() {
    Bed.needPseudoTerminals();
  }

  private static Playback burst() {
    float[] levels = new float[20_000];
    for (int i = 0; i < levels.length; i++) {
      levels[i] = i % 3 / 2f;
    }
    return new Playback(5, levels, 0.5, levels.length);
  }

  private static Rig open(Object name) {
    return RigFile.load(name.toString()).open(Progress.SILENT);
  }

  @ParameterizedTest
  @ValueSource(strings = {"virtual", "virtual-bench"})
  void theWireChangesNoSample(String name) throws InterruptedException {
    Path link = folder.resolve("board");
    try (BoardServer server = Lamp.withoutWatchdog(RigFile.load(name), link);
        Rig local = open(name)) {
      for (int host = 0; host < 2; host++) {
        try (Rig remote = open("serial:" + link)) {
          assertThat(remote.clocking()).isEqualTo(local.clocking());
          assertThat(remote.play(burst()).samples()).isEqualTo(local.play(burst()).samples());
          assertThat(server.isLit()).isTrue();
        }
        Bed.awaitWithin(1, () -> !server.isLit());
      }
    }
    assertThat(folder).isEmptyDirectory();
  }

  @Test
  void anIdleHostKeepsTheLightOnPastTheWatchdog() throws InterruptedException {
    Path link = folder.resolve("board");
    try (BoardServer server = BoardServer.start(RigFile.load("virtual"), link);
        Rig rig = open("serial:" + link)) {
      rig.play(burst());
      Thread.sleep(2500);
      assertThat(server.isLit()).isTrue();
    }
  }

  @Test
  void anUnpluggedBoardIsNamed() {
    Path link = folder.resolve("board");
    BoardServer server = BoardServer.start(RigFile.load("virtual"), link);
    try (Rig rig = open("serial:" + link)) {
      server.close();
      assertThatThrownBy(() -> rig.play(burst()))
          .isInstanceOf(RigException.class)
          .hasMessageStartingWith(link + ": the port has gone away");
    }
  }

  @Test
  void aPortWithNoFirmwareIsNamed() {
    try (PseudoTerminal silent = new PseudoTerminal()) {
      assertThatThrownBy(() -> open("serial:" + silent.device()))
          .isInstanceOf(RigException.class)
          .hasMessageContaining("nothing answers");
    }
  }

  @Test
  void neverReplacesAFileWithItsLink() {
    Path taken = folder.resolve("notes.txt");
    Storage.write(taken, "mine");

    assertThatThrownBy(() -> BoardServer.start(RigFile.load("virtual"), taken))
        .hasMessageContaining("exists already");
    assertThat(taken).hasContent("mine");
  }
}
