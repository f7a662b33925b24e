package org.luxrig.format;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.util.List;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.Chars;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.luxrig.InputException;

class SettingsTest {
  private static Settings toml(String text) {
    return Settings.toml("rig.toml", text.getBytes(StandardCharsets.UTF_8));
  }

  @ParameterizedTest
  @CsvSource({
    "2e6, 2e6",
    "2M, 2e6",
    "2MHz, 2e6",
    "31.25 kHz, 31250",
    "1.1G, 1.1e9",
    "1_000, 1000",
    "50hz, 50"
  })
  void readsRates(String text, double hertz) {
    assertThat(Quantities.withUnit(text, "Hz")).hasValue(hertz);
  }

  @Test
  void readsListsWithoutRoundingDrift() {
    assertThat(Quantities.list("8,10,12")).containsExactly(8.0, 10.0, 12.0);
    assertThat(Quantities.list("0.1:0.1:0.3,1")).containsExactly(0.1, 0.2, 0.3, 1.0);
    assertThat(Quantities.list("4:-2:-1")).containsExactly(4.0, 2.0, 0.0);
  }

  @ParameterizedTest
  @ValueSource(strings = {"", "1,,2", "1:0:2", "3:1:1", "NaN", "1:2:3:4", "0:1e-9:1", "1f"})
  void refusesWhatIsNoList(String text) {
    assertThatThrownBy(() -> Quantities.list(text)).isInstanceOf(InputException.class);
  }

  @Test
  void aMisspeltKeyIsNamedWithItsLineAndTheLikelyKey() {
    Settings settings = toml("\uFEFF[noise]\r\nsnr-db = 3\r\nzetta = 1\r\n");
    settings.number("noise.snr-db");
    settings.number("noise.zeta", 0, 0, 1);

    assertThatThrownBy(settings::rejectUnknown)
        .hasMessage("rig.toml:3: noise.zetta is not a key here. Did you mean noise.zeta?");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "UTF-8",
        "UTF-16",
        "x-UTF-16LE-BOM",
        "UTF-16LE",
        "UTF-16BE",
        "X-UTF-32LE-BOM",
        "windows-1252"
      })
  void readsAnyEncodingAndLineEnding(String encoding) {
    for (String ending : List.of("\n", "\r\n", "\r", "\r\r\n")) {
      byte[] content =
          "# Büro\n[led]\nrise = \"5 µs\"\nfall = 9\n"
              .replace("\n", ending)
              .getBytes(Charset.forName(encoding));
      Settings settings = Settings.toml("rig.toml", content);

      assertThat(settings.quantity("led.rise", "s", 0, 0, 1)).isEqualTo(5e-6);
      assertThatThrownBy(settings::rejectUnknown).hasMessageStartingWith("rig.toml:4: led.fall");
    }
  }

  @Test
  void aWrongValueIsNamedWithItsRange() {
    assertThatThrownBy(() -> toml("\nrate = \"3 GHz\"").quantity("rate", "Hz", 0, 1, 2e9))
        .hasMessage("rig.toml:2: rate is 3 GHz, but must be a number from 1 Hz to 2 GHz");
    assertThatThrownBy(() -> toml("a = 1\nrate = 3 MHz"))
        .hasMessageStartingWith("rig.toml:2: not valid TOML");
    assertThatThrownBy(() -> toml("version = 2").checkVersion(1))
        .hasMessageContaining("upgrade luxrig");
  }

  @Property(seed = "3")
  void anySpecIsReadOrRefusedByName(
      @ForAll @Chars({'k', '=', ',', ':', '1', ' ', '.'}) String keys) {
    try {
      assertThat(Settings.spec("ook:" + keys).integer("k", 12, 1, 14)).isBetween(1, 14);
    } catch (InputException e) {
      assertThat(e).hasMessageStartingWith("ook:");
    }
  }

  @Test
  void textStaysTextInCsvCells() {
    assertThat(
            Json.toCsv(
                List.of(new Json().put("a", "=1+\"x\",y").put("b", -1.5).put("c", Double.NaN))))
        .isEqualTo("a,b,c\n\"'=1+\"\"x\"\",y\",-1.5,\n");
  }
}
