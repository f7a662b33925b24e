package org.luxrig.rig.pi;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.File;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.luxrig.Bed;
import org.luxrig.InputException;
import org.luxrig.rig.RigFile;

class WiringTest {
  @TempDir Path folder;

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '"',
      textBlock =
          """
          gpio    | mcp3008 | receiver.spi-clock = '2 MHz'                          | 1.35 MHz
          gpio    | mcp3008 | receiver.spi-clock = '4 MHz'; receiver.supply = '5 V' | 3.6 MHz
          gpio    | mcp3208 | receiver.spi-clock = '1.1 MHz'                        | the 1 MHz
          gpio    | mcp3208 | receiver.spi-clock = '3 MHz'; receiver.supply = 5     | the 2 MHz
          mcp4822 | mcp3208 | led.spi-clock = '21 MHz'                              | 20 MHz
          gpio    | mcp3208 | symbol-rate = '11 kHz'                                | 41.67 kHz
          gpio    | mcp3008 | max-drive = 0.9                                       | on or off
          gpio    | mcp3008 | led.pin = 10                                          | SPI bus
          mcp4921 | mcp3008 | led.pin = 17                                          | not a key
          mcp4921 | mcp3008 | led.channel = 'b'                                     | one of a
          mcp4921 | mcp3008 | led.device = '/dev/spidev0.0'                         | both chips
          gpio    | mcp3008 | receiver.device = 'spi0'                              | /dev/spidev0.0
          """)
  void refusesWhatThePartsCannotDoAtItsLine(String driver, String adc, String keys, String why) {
    String file =
        Bed.rig(
            folder,
            "kind = 'pi'; led.driver = '%s'; receiver.adc = '%s'; %s".formatted(driver, adc, keys));

    assertThatThrownBy(() -> RigFile.load(file).prepare())
        .isInstanceOf(InputException.class)
        .hasMessageStartingWith(file + ":4: ")
        .hasMessageContaining(why);
  }

  @ParameterizedTest
  @CsvSource({"led.driver = 'gpio', receiver.adc", "receiver.adc = 'mcp3008', led.driver"})
  void aWholeRigNeedsBothHalves(String given, String missing) {
    assertThatThrownBy(() -> RigFile.load(Bed.rig(folder, "kind = 'pi'; " + given)).prepare())
        .hasMessageContaining(missing + " is missing");
  }

  @ParameterizedTest
  @ValueSource(strings = {"pi-gpio", "pi-dac", "virtual"})
  void shippedRigsAreCheckedWithoutPi4j(String name) throws Exception {
    List<URL> others = new ArrayList<>();
    for (String entry : System.getProperty("java.class.path").split(File.pathSeparator, -1)) {
      if (!entry.contains("pi4j-")) {
        others.add(Path.of(entry).toUri().toURL());
      }
    }
    ClassLoader usual = Thread.currentThread().getContextClassLoader();
    try (var loader =
        new URLClassLoader(others.toArray(URL[]::new), ClassLoader.getPlatformClassLoader())) {
      Thread.currentThread().setContextClassLoader(loader);
      Class<?> type = loader.loadClass(RigFile.class.getName());
      Object file = type.getMethod("load", String.class).invoke(null, name);

      assertThat(type.getMethod("prepare").invoke(file)).isNotNull();
      assertThat(loader.getResource("com/pi4j/Pi4J.class")).isNull();
    } finally {
      Thread.currentThread().setContextClassLoader(usual);
    }
  }
}
