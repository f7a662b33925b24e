package org.luxrig.rig.serial;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import org.junit.jupiter.api.Test;

class SerialLibraryTest {
  @Test
  void listsEachMacosPortOnce() {
    List<String> all =
        List.of(
            "/dev/cu.usbmodem1", "/dev/tty.usbmodem1", "/dev/tty.alone", "/dev/ttyACM0", "COM3");

    assertThat(all.stream().filter(path -> SerialLibrary.isDialInTwin(path, all)))
        .containsExactly("/dev/tty.usbmodem1");
  }
}
