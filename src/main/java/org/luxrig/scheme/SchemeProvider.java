package org.luxrig.scheme;

import java.util.List;
import java.util.Map;
import org.luxrig.InputException;
import org.luxrig.format.Settings;
import org.luxrig.signal.Fir;

/** A family of schemes, found through {@link java.util.ServiceLoader}. */
public interface SchemeProvider {
  /** The family's name, which is the part of a spec before the colon. */
  String name();

  /** Builds the scheme that a spec describes. */
  Scheme create(Settings spec);

  /** Trains the scheme that a spec describes. */
  default Trained train(Settings spec, Training training) {
    throw new InputException(
        spec.source() + ": this scheme has nothing to train; simulate or measure it as it is");
  }

  /**
   * Whether training shapes the transmitter too. Only then is it given a calibration's learned
   * model, a {@link Training.Drive} or a scheme to start from.
   */
  default boolean trainsTransmitter() {
    return false;
  }

  /**
   * Checks a spec that is to be trained, and gives its model's receivers, or none if they are not
   * known yet.
   */
  default List<String> checkTraining(Settings spec) {
    return List.of();
  }

  /** Rebuilds a scheme from its {@link LearnedScheme#parts()}. */
  default LearnedScheme load(Settings spec, Fir trainedResponse, Map<String, byte[]> parts) {
    throw new InputException(spec.source() + ": this scheme has no model files; give its spec");
  }
}
