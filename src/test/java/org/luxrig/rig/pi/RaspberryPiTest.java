package org.luxrig.rig.pi;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assumptions.assumeFalse;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.DisabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;
import org.luxrig.RigException;

@DisabledOnOs(OS.WINDOWS)
class RaspberryPiTest {
  private static final SpiAddress CE1 = new SpiAddress(0, 1);

  @TempDir Path root;

  private Host board(String model) throws IOException {
    Files.createDirectories(root.resolve("dev"));
    Files.writeString(
        Files.createDirectories(root.resolve("proc/device-tree")).resolve("model"), model + "\0");
    return RaspberryPi.at(root);
  }

  @Test
  void refusesOtherComputers() {
    assertThatThrownBy(() -> RaspberryPi.at(root))
        .isInstanceOf(RigException.class)
        .hasMessageContaining("names no Raspberry Pi");
    assertThatThrownBy(() -> board("Radxa ROCK 5B")).isInstanceOf(RigException.class);
  }

  @Test
  void saysHowToEnableSpi() throws IOException {
    Host pi = board("Raspberry Pi 5 Model B Rev 1.0");

    assertThat(pi.model()).endsWith("Rev 1.0");
    assertThatThrownBy(() -> pi.spi(CE1))
        .isInstanceOf(RigException.class)
        .hasMessageContainingAll("/dev/spidev0.1", "raspi-config");
  }

  @Test
  void namesTheGroupThatGivesPermission() throws IOException {
    Host pi = board("Raspberry Pi 4");
    Path device = Files.createFile(root.resolve("dev/spidev0.1"));
    Files.setPosixFilePermissions(device, Set.of());
    assumeFalse(Files.isWritable(device), "root is refused nothing");

    assertThatThrownBy(() -> pi.spi(CE1)).hasMessageContaining("usermod -aG spi");
  }

  @Test
  void aShellSendsTheDarkFrameWhenItsInputCloses() throws IOException {
    Host pi = board("Raspberry Pi 4");
    Path device = Files.createFile(root.resolve("dev/spidev0.1"));
    Runnable end = pi.sendAtEnd(CE1, new byte[] {(byte) 0xb0, 0});

    assertThat(device).isEmptyFile();
    end.run();
    assertThat(device).hasBinaryContent(new byte[] {(byte) 0xb0, 0});
  }
}
