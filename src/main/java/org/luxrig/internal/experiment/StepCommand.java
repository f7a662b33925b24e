package org.luxrig.internal.experiment;

import java.util.List;
import java.util.Locale;
import org.luxrig.format.Settings;
import org.luxrig.internal.options.Flag;
import org.luxrig.internal.options.FlagGroup;
import org.luxrig.internal.options.Flags;

/** The commands that an experiment's step can do. A step's keys are its command's flags. */
public enum StepCommand {
  CALIBRATE,
  TRAIN,
  ADAPT,
  SIMULATE,
  MEASURE,
  PAUSE;

  /** Checks a step's arguments, and returns its tasks without doing them. */
  public List<Task> tasks(StepContext step) {
    return switch (this) {
      case CALIBRATE -> CalibrateStep.tasks(step);
      case TRAIN -> TrainStep.tasks(step);
      case ADAPT -> AdaptStep.tasks(step);
      case SIMULATE -> SimulateStep.tasks(step);
      case MEASURE -> MeasureStep.tasks(step);
      case PAUSE -> List.of();
    };
  }

  List<String> keys() {
    FlagGroup group =
        switch (this) {
          case CALIBRATE -> CalibrateStep.FLAGS;
          case TRAIN -> TrainStep.FLAGS;
          case ADAPT -> AdaptStep.FLAGS;
          case SIMULATE -> SimulateStep.FLAGS;
          case MEASURE -> MeasureStep.FLAGS;
          case PAUSE -> Flag.text("message", "TEXT", "What to ask of the user.");
        };
    return group.flags().stream().map(Flag::key).toList();
  }

  public boolean makesAFile() {
    return keys().contains("out");
  }

  /** Whether a list under a key is one sweep. Any other list repeats the step for each value. */
  boolean sweeps(String key, Settings step) {
    return key.equals(MeasureStep.AMPLITUDE.key())
        || (this == MEASURE
            && !step.has(Flags.IN.file().key())
            && List.of(MeasureStep.BIAS.key(), MeasureStep.SYMBOL_RATES.key()).contains(key))
        || (this == SIMULATE && key.equals(SimulateStep.EBN0.key()));
  }

  @Override
  public String toString() {
    return name().toLowerCase(Locale.ROOT);
  }
}
