package org.luxrig.lab;

import java.util.List;
import java.util.Locale;
import java.util.function.Function;

/** The commands that a step can do, with the flags of each. */
enum Action {
  CALIBRATE(
      Making::calibrate,
      "out rig taps linear predistort tx tx-series tx-rate rx rx-series rx-rate symbol-rate decimal"
          + " time-column time-unit"),
  TRAIN(Making::train, "out scheme channel zeta symbol-rate predistort recipe ebn0 frames"),
  ADAPT(
      Making::adapt,
      "out model method frames rig predistort channel ebn0 zeta symbol-rate run point in series"
          + " rate sent decimal time-column time-unit"),
  SIMULATE(
      Counting::simulate,
      "scheme receiver channel zeta symbol-rate predistort ebn0 min-errors max-frames"),
  MEASURE(
      Counting::measure,
      "scheme receiver rig amplitude min-errors max-frames linear predistort captures watch in"
          + " series rate symbol-rate sent tx tx-series tx-rate decimal time-column time-unit"),
  PAUSE(flags -> List.of(), "message");

  @SuppressWarnings("ImmutableEnumChecker") // Each is a function with no state.
  private final Function<Flags, List<Task>> tasks;

  private final String keys;

  Action(Function<Flags, List<Task>> tasks, String keys) {
    this.tasks = tasks;
    this.keys = keys;
  }

  List<Task> tasks(Flags flags) {
    return tasks.apply(flags);
  }

  List<String> keys() {
    return List.of(keys.split(" "));
  }

  boolean makesAFile() {
    return keys().contains("out");
  }

  /** Whether a list under a key is one sweep, and not so many steps. */
  boolean sweeps(String key) {
    return key.equals("amplitude") || (this == SIMULATE && key.equals("ebn0"));
  }

  @Override
  public String toString() {
    return name().toLowerCase(Locale.ROOT);
  }
}
