package org.luxrig.internal.virtual.instruments;

import org.jspecify.annotations.Nullable;
import org.luxrig.internal.virtual.RoomChange;

/** Joins the generator's outputs to the oscilloscope's inputs. It is also their common lock. */
final class Wiring {
  final Observations log = new Observations();
  private final RoomChange light;
  private GeneratorSignal steady = GeneratorSignal.OFF;
  private boolean loopCounted;
  private int views;
  private @Nullable Scope scope;

  Wiring(RoomChange light) {
    this.light = light;
  }

  void connect(Scope connected) {
    scope = connected;
  }

  /** Sets what the generator gives until further notice: nothing, a constant or a loop. */
  void hold(GeneratorSignal signal) {
    if (!signal.equals(steady)) {
      steady = signal;
      loopCounted = false;
      log.addOutput(signal);
      if (scope != null) {
        scope.watchSteadySignal();
      }
    }
  }

  /** Plays a burst, which takes no time. */
  void play(GeneratorSignal burst) {
    log.addOutput(burst);
    ScopeInputs inputs = new ScopeInputs(light.next(), burst, ++views);
    if (scope != null) {
      scope.watchBurst(inputs);
    }
  }

  /** The inputs between bursts, with new noise. A loop counts as one played waveform, once seen. */
  ScopeInputs steadyInputs() {
    boolean counts = steady.isLoop() && !loopCounted;
    loopCounted = true;
    return new ScopeInputs(counts ? light.next() : light.current(), steady, ++views);
  }
}
