package org.luxrig.internal.scpi;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.luxrig.InputException;

class DialectTest {
  @TempDir Path folder;

  @Test
  void everyDialectFileIsListedAndLoads() throws IOException {
    List<String> listed = new ArrayList<>();
    for (InstrumentRole role : InstrumentRole.values()) {
      role.shippedDialects()
          .forEach(name -> assertThat(Dialect.shipped(role, name).name()).isNotBlank());
      role.shippedDialects().forEach(name -> listed.add(name + ".toml"));
    }
    try (Stream<Path> files = Files.list(Path.of("rigs/dialects"))) {
      assertThat(files.map(file -> file.getFileName().toString()))
          .containsExactlyInAnyOrderElementsOf(listed);
    }
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "GENERATOR | Agilent Technologies,33511B,MY1,3.03 | Keysight 33500",
        "GENERATOR | Keysight Technologies,33622A,MY1,A.02 | Keysight 33500",
        "GENERATOR | Siglent Technologies,SDG2082X,SDG2X1,2.01 | Siglent SDG2000X",
        "GENERATOR | TEKTRONIX,AFG3102C,C01,SCPI:99.0 | Tektronix AFG3000",
        "GENERATOR | TEKTRONIX,AFG31052,C01,SCPI:99.0 | Tektronix AFG31000",
        "GENERATOR | Rigol Technologies,DG4162,DG4E1,00.01 | none",
        "SCOPE | KEYSIGHT TECHNOLOGIES,DSO-X 3034T,MY1,07.50 | Keysight InfiniiVision",
        "SCOPE | KEYSIGHT TECHNOLOGIES,DSOX1204G,CN1,02.12 | Keysight InfiniiVision",
        "SCOPE | *IDN Siglent Technologies,SDS1104X-E,S1,8.1 | Siglent SDS1000X",
        "SCOPE | TEKTRONIX,MSO54,C01,CF:91.1CT | Tektronix MSO",
        "SCOPE | TEKTRONIX,MSO4104B,C01,CF:91.1CT | Tektronix DPO, MDO and TBS2000",
        "SCOPE | TEKTRONIX,TBS 1052B,C01,CF:91.1CT | none"
      })
  void theIdentityPicksTheDialect(InstrumentRole role, String identity, String name) {
    assertThat(Dialect.of(role, identity).map(Dialect::name).orElse("none")).isEqualTo(name);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "+1.25000E+06 | 1 | | 1.25e6",
        "SARA 500MSa/s | 1 | | 5e8",
        "C1:VDIV 20.0mV | 1 | | 0.02",
        "7.00E+05pts | 1 | | 7e5",
        "1.4Mpts | 1 | | 1.4e6",
        "0,2,1200,1,1e-06,-6e-04,0,0.04,9,127 | 6 | | -6e-4",
        "C1:BSWV WVTP,ARB,FRQ,1000HZ,AMP,4V,AMPVRMS,1Vrms,OFST,-0.5V | 1 | OFST | -0.5"
      })
  void readsNumbersWithHeadersAndUnits(String reply, int field, String after, double value) {
    assertThat(new Query("?", field, after == null ? "" : after, null).in(reply)).hasValue(value);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '"',
      value = {
        "comands.arm = 'GO' | mine.toml:2: comands.arm is not a key here. Did you mean"
            + " commands.arm",
        "commands.arm = 'GO {leve}' | mine.toml:2: leve is not a value here. Did you mean level",
        "values.volts = '(code -' | is not a formula",
        "values.volts = 'volts + 1' | defined by itself",
        "values.armed.field = 2 | values.armed.ask is missing",
        "identity = '(' | not a regular expression",
        "codes = [255, 0] | the lowest code and the highest",
        "encoding = 'int12' | one of int8"
      })
  void aMistakeInAUsersDialectIsNamedBeforeItIsUsed(String line, String message)
      throws IOException {
    Path file = Files.writeString(folder.resolve("mine.toml"), "based-on = 'rigol-dho'\n" + line);
    assertThatThrownBy(() -> Dialect.read(InstrumentRole.SCOPE, file))
        .isInstanceOf(InputException.class)
        .hasMessageContaining(message);
  }

  @Test
  void noCodeOfAnUploadWithoutAHeaderHoldsALineFeed() {
    for (int code = -32767; code <= 32767; code++) {
      int safe = Generator.withoutLineFeed(code);
      boolean clean = (safe & 0xFF) != 10 && (safe >> 8 & 0xFF) != 10;
      assertThat(clean && Math.abs(safe - code) <= 128 && Math.abs(safe) <= 32767).isTrue();
    }
  }

  @Property(tries = 300, seed = "1")
  void anyAddressIsReadOrRefusedWithTheRightForms(@ForAll("addresses") String text) {
    try {
      assertThat(VisaAddress.parse(text).text()).isEqualTo(text.strip());
    } catch (InputException e) {
      assertThat(e.getMessage()).containsAnyOf("TCPIP::HOST::INSTR", "1 to 65535");
    }
  }

  @Provide
  Arbitrary<String> addresses() {
    return Arbitraries.of(
            "TCPIP",
            "tcpip0",
            "USB0",
            "::",
            "::",
            "127.0.0.1",
            "5025",
            "99999",
            ",",
            "SOCKET",
            "INSTR",
            "inst0",
            "0x1AB1",
            " ",
            "[::1]",
            "hislip0")
        .list()
        .ofMaxSize(8)
        .map(parts -> String.join("", parts));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "TCPIP0::scope.lab::5555::SOCKET",
        "tcpip::127.0.0.1::inst0::instr",
        "TCPIP::127.0.0.1::INSTR",
        "TCPIP::127.0.0.1,1024::INSTR",
        "USB0::0x1AB1::0x04CE::DS1ZA1::INSTR",
        "USB0::6833::1230::DS1ZA1::0::INSTR",
        "/dev/usbtmc0"
      })
  void readsTheAddressesThatVisaLibrariesPrint(String text) {
    assertThat(VisaAddress.parse(" " + text).text()).isEqualTo(text);
  }
}
