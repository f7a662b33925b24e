package org.luxrig.internal.virtual.instruments;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.junit.jupiter.api.Assumptions.abort;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.luxrig.Bed;

/** Programs that were written for the real instruments must get the right volts from these. */
@Tag(Bed.LONG)
class IndependentClientsTest {
  private static final String PYTHON = "/usr/bin/python3";

  @TempDir Path folder;

  private InstrumentServer serve(String generator, String scope) {
    return InstrumentServer.start(Console.rig(folder, Console.WIRE), generator, scope, 0);
  }

  private static void needPython() throws Exception {
    Bed.need(
        "pyvisa-py and PyMeasure",
        Files.isExecutable(Path.of(PYTHON))
            && new ProcessBuilder(PYTHON, "-c", "import pyvisa_py, pymeasure").start().waitFor()
                == 0);
  }

  /**
   * The scripts play 0.2 V and 0.8 V, and print the volts that they recorded on their last line.
   */
  private static void assertTwoLevels(String printed) {
    String last = printed.strip().lines().reduce("", (earlier, later) -> later);
    assertThat(Stream.of(last.split(" ", -1)).mapToDouble(Double::parseDouble).toArray())
        .containsExactly(new double[] {0.2, 0.5, 0.2}, within(0.0025));
  }

  private void check(String script, String generator, String scope) throws Exception {
    needPython();
    try (InstrumentServer server = serve(generator, scope)) {
      assertTwoLevels(
          Bed.output(
              PYTHON,
              "src/test/python/" + script,
              generator,
              server.generatorAddress(),
              scope,
              server.scopeAddress()));
      assertThat(server.observations().errors()).isEmpty();
    }
  }

  @ParameterizedTest
  @CsvSource({
    "keysight-33500, keysight-infiniivision",
    "rigol-dg1000z, rigol-ds1000z",
    "rigol-dg1000z, rigol-dho",
    "tektronix-afg, tektronix-mso"
  })
  void pyvisaUploadsABlockAndReadsItBack(String generator, String scope) throws Exception {
    check("pyvisa_burst.py", generator, scope);
  }

  @ParameterizedTest
  @ValueSource(strings = {"keysight-33500", "tektronix-afg"})
  void pymeasuresDriversPlayAndRecord(String generator) throws Exception {
    check("pymeasure_drivers.py", generator, "keysight-infiniivision");
  }

  @Test
  void sigrokReadsTheRigolsScreen() throws Exception {
    Bed.needTools("sigrok-cli");
    try (InstrumentServer server = serve("keysight-33500", "rigol-ds1000z")) {
      new Console(server.pair().generator())
          .send("OUTP:LOAD INF | FUNC SQU | VOLT 0.6 | VOLT:OFFS 0.5 | OUTP ON");
      new Console(server.pair().scope())
          .send(
              ":CHAN1:PROB 1 | :CHAN1:SCAL 0.1 | :CHAN1:OFFS -0.3 | :TIM:SCAL 1e-4 | :TRIG:EDGE:LEV"
                  + " 0.35");
      String device = "rigol-ds:conn=tcp-raw/127.0.0.1/" + server.scopePort();
      // It exits with 1 even when it succeeds, so only its samples are judged.
      Process sigrok =
          new ProcessBuilder("sigrok-cli", "-d", device, "--frames", "1", "-O", "analog")
              .redirectErrorStream(true)
              .start();
      String printed = new String(sigrok.getInputStream().readAllBytes(), StandardCharsets.UTF_8);
      double[] volts =
          Pattern.compile("CH1: (\\S+) (m?)V")
              .matcher(printed)
              .results()
              .mapToDouble(
                  line -> Double.parseDouble(line.group(1)) / (line.group(2).isEmpty() ? 1 : 1000))
              .toArray();

      assertThat(volts).as(printed).hasSize(1200);
      assertThat(new double[] {volts[590], volts[610], volts[1090], volts[1110]})
          .containsExactly(new double[] {0.2, 0.5, 0.5, 0.2}, within(0.006));
      assertThat(server.observations().errors()).isEmpty();
    }
  }

  /** Both clients ask the portmapper at its standard port, and can be told no other. */
  private static Vxi11Gateway atStandardPort(Instrument instrument) {
    try {
      return new Vxi11Gateway(instrument, 1024, 111);
    } catch (IOException e) {
      return abort("port 111 of 127.0.0.1 cannot be bound: " + e.getMessage());
    }
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void pyvisaAndLxiReachAnInstrumentOverVxi11(boolean generator) throws Exception {
    needPython();
    Bed.needTools("lxi");
    String address = "TCPIP::127.0.0.1::inst0::INSTR";
    try (InstrumentServer server = serve("tektronix-afg", "tektronix-mso");
        Vxi11Gateway gateway =
            atStandardPort(generator ? server.pair().generator() : server.pair().scope())) {
      assertTwoLevels(
          Bed.output(
              PYTHON,
              "src/test/python/pyvisa_burst.py",
              "tektronix-afg",
              generator ? address : server.generatorAddress(),
              "tektronix-mso",
              generator ? server.scopeAddress() : address));
      assertThat(gateway.openLinks()).isZero();
      assertThat(Bed.output("lxi", "scpi", "-t", Bed.HANG_SECONDS, "-a", "127.0.0.1", "*IDN?"))
          .startsWith("TEKTRONIX,");
      assertThat(server.observations().errors()).isEmpty();
    }
  }
}
