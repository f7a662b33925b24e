package org.luxrig.channel;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.Random;
import java.util.stream.IntStream;
import org.apache.commons.math3.stat.StatUtils;
import org.junit.jupiter.api.Test;

class RoomGeometryTest {
  private static Echoes trace(double[] size, double[] led, double[] receiver, double reflectivity) {
    return new RoomGeometry(size, led, receiver, reflectivity, 60, 90).trace().orElseThrow();
  }

  @Test
  void lineOfSightFallsAsTheFourthPowerOfTheCosine() {
    Echoes echoes =
        trace(new double[] {5, 5, 3}, new double[] {2.5, 2.5, 3}, new double[] {0.5, 2.5, 1}, 0);

    assertThat(echoes.gains()).containsExactly(new double[] {0.25}, within(1e-12));
  }

  /** Rays leave the LED by the cosine law, and each wall that one hits scatters to the receiver. */
  @Test
  void wallsReflectWhatRandomRaysSay() {
    double[] size = {4, 5, 3};
    double[] led = {2, 2, 3};
    double[] receiver = {1, 3.5, 0.8};
    Random random = new Random(1);
    int rays = 400_000;
    double power = 0;
    double delay = 0;
    for (int ray = 0; ray < rays; ray++) {
      double sine = Math.sqrt(random.nextDouble());
      double angle = 2 * Math.PI * random.nextDouble();
      double[] way = {sine * Math.cos(angle), sine * Math.sin(angle), -Math.sqrt(1 - sine * sine)};
      double[] reach =
          IntStream.range(0, 2)
              .mapToDouble(i -> ((way[i] > 0 ? size[i] : 0) - led[i]) / way[i])
              .toArray();
      int wall = reach[0] < reach[1] ? 0 : 1;
      double[] back =
          IntStream.range(0, 3)
              .mapToDouble(i -> led[i] + reach[wall] * way[i] - receiver[i])
              .toArray();
      double squared = StatUtils.sumSq(back);
      double share =
          back[2] > 0
              ? 0.8 * Math.abs(back[wall]) * back[2] / (Math.PI * squared * squared) / rays
              : 0;
      power += share;
      delay +=
          share
              * (reach[wall] + Math.sqrt(squared) - Math.sqrt(1 + 1.5 * 1.5 + 2.2 * 2.2))
              / 299_792_458;
    }

    Echoes echoes = trace(size, led, receiver, 0.8);

    double reflected = echoes.totalGain() - echoes.gains()[0];
    double meanDelay =
        IntStream.range(0, echoes.gains().length)
                .mapToDouble(i -> echoes.gains()[i] * echoes.delaysSeconds()[i])
                .sum()
            / reflected;
    assertThat(reflected).isCloseTo(power * Math.PI * 2.2 * 2.2, withinPercentage(2));
    assertThat(meanDelay).isCloseTo(delay / power, within(0.25e-9));
  }
}
