package org.luxrig.internal.virtual;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.luxrig.channel.Echoes;

/**
 * The impulse responses that a link passes through, in order. A link that stays still has one.
 * Their pulse tables are kept from burst to burst, since a fast receiver needs them all each time.
 */
final class Responses {
  private final List<Echoes> echoes;
  private final Map<Integer, PulseResponse> pulses = new HashMap<>();
  private @Nullable TableSettings tabulatedFor;

  private record TableSettings(double ledBandwidthHz, SampleClock clock) {}

  Responses(List<Echoes> echoes) {
    this.echoes = List.copyOf(echoes);
  }

  List<Echoes> echoes() {
    return echoes;
  }

  synchronized PulseResponse pulse(int index, double ledBandwidthHz, SampleClock clock) {
    TableSettings wanted = new TableSettings(ledBandwidthHz, clock);
    if (!wanted.equals(tabulatedFor)) {
      pulses.clear();
      tabulatedFor = wanted;
    }
    return pulses.computeIfAbsent(
        index,
        i ->
            new PulseResponse(
                echoes.get(i), ledBandwidthHz, clock.symbolRateHz(), clock.periodChips()));
  }
}
