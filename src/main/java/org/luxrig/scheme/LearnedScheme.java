package org.luxrig.scheme;

import java.util.Map;
import org.luxrig.InputException;
import org.luxrig.format.Settings;
import org.luxrig.signal.Fir;

/** A scheme whose default receiver is a network, trained for one response. */
public interface LearnedScheme extends Scheme {
  /** The response that the network expects its samples to have passed through. */
  Fir trainedResponse();

  /** The same transmitter, with the receiver trained further. */
  Trained retrained(Transfer transfer);

  /** The same networks with other error correction, as given by the keys after a model's name. */
  default LearnedScheme recoded(Settings keys) {
    throw new InputException(
        keys.source() + ": a model of " + spec() + " takes no keys; name it alone");
  }

  /** The entries that this scheme adds to a model file. */
  Map<String, byte[]> parts();
}
