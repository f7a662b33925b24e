package org.luxrig.internal.experiment;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.nio.charset.StandardCharsets;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.luxrig.InputException;
import org.luxrig.format.Json;
import org.luxrig.format.Settings;
import org.luxrig.lab.Reproduce;

class ClaimTest {
  private static Json point(String step, double fer) {
    return new Json()
        .put("name", step)
        .put("fer", fer)
        .put("ferLow", 0.8 * fer)
        .put("ferHigh", 1.2 * fer);
  }

  /** Judges a claim on step a, which has this frame error rate, where step b has 0.01. */
  private static Reproduce.Finding judge(String keys, double fer) {
    return judge("of = 'a:fer'; " + keys, List.of(point("a", fer), point("b", 0.01)));
  }

  private static Reproduce.Finding judge(String keys, List<Json> points) {
    String toml = ("says = 's'; published = 'p'; " + keys).replace("; ", "\n");
    return Claim.read(Settings.toml("x", toml.getBytes(StandardCharsets.UTF_8)), List.of("a", "b"))
        .judge("x", points, true);
  }

  @ParameterizedTest
  @CsvSource({
    "0.005, REPRODUCED, 0.5",
    "0.009, MISSED, '0.9, a tie'",
    "0.011, MISSED, '1.1, a tie'",
    "0.02, MISSED, 2"
  })
  void anOrderHoldsOnlyIfTheIntervalsAreApart(double fer, Reproduce.Verdict verdict, String shown) {
    Reproduce.Finding finding = judge("over = 'b:fer'; order = true; most = 1", fer);

    assertThat(finding.verdict()).isEqualTo(verdict);
    assertThat(finding.shown()).isEqualTo(shown);
    assertThat(finding.reason()).isEqualTo("Only the order is checked.");
  }

  /** The curves fall by a decade in 1 dB, so the intervals span log10(1.2 / 0.8) = 0.18 dB. */
  @ParameterizedTest
  @CsvSource({"0.1, '0.10 dB, a tie'", "0.25, 0.25 dB"})
  void aGainWithinTheIntervalsIsATie(double gainDb, String shown) {
    List<Json> curves =
        List.of(
            point("a", 0.03).put("ebn0", 10 + gainDb),
            point("a", 0.003).put("ebn0", 11 + gainDb),
            point("b", 0.03).put("ebn0", 10),
            point("b", 0.003).put("ebn0", 11));

    assertThat(
            judge("of = 'a:ebn0'; minus = 'b:ebn0'; fer = 0.01; unit = 'dB'; order = true", curves)
                .shown())
        .isEqualTo(shown);
  }

  @Test
  void anOrderNeedsTwoFigures() {
    assertThatThrownBy(() -> judge("order = true; most = 1", 0.1))
        .isInstanceOf(InputException.class)
        .hasMessageContaining("over or minus");
  }

  @Test
  void remarksQuoteMeasuredFiguresAndLeaveOtherBracesAlone() {
    String keys = "most = 0.3; differs = 'Not {a:fer}.'; note = 'B has {b:ferHigh}, {c:d} $1.'";

    assertThat(judge(keys, 0.5).reason()).isEqualTo("Not 0.5. B has 1.2e-2, {c:d} $1.");
    assertThat(judge(keys, 0.2).reason()).isEqualTo("B has 1.2e-2, {c:d} $1.");
  }
}
