package org.luxrig.internal.descent;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;
import org.luxrig.Bed;

class DescentTest {
  @Test
  void bracketsTheLevelAtWhichOnOffKeyingHasTheWantedErrorRate() {
    // Q(3.0902) is 1e-3.
    double exactDb = 20 * Math.log10(3.0902);
    TrainingNoise found =
        TrainingNoise.search(-10, 40, 0.1, db -> Bed.tail(Math.pow(10, db / 20)) > 1e-3);
    assertThat(exactDb).isBetween(found.noisyDb(), found.quietDb());
    assertThat(found.quietDb() - found.noisyDb()).isLessThanOrEqualTo(0.1);
  }

  @Test
  void keepsTheStartUntilACandidateBeatsItByTheMargin() {
    BestSoFar<String> best = new BestSoFar<>("start", 100, 0.98);
    assertThat(best.offer("within the margin", 99)).isFalse();
    assertThat(best.offer("diverged", Double.NaN)).isFalse();
    assertThat(best.get()).isEqualTo("start");
    assertThat(best.offer("better", 97)).isTrue();
    assertThat(best.offer("slightly better again", 96.9)).isTrue();
    assertThat(best.offer("worse", 97.5)).isFalse();
    assertThat(best.get()).isEqualTo("slightly better again");
  }
}
