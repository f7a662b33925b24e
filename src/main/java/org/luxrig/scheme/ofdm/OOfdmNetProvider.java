package org.luxrig.scheme.ofdm;

import java.util.List;
import java.util.Map;
import org.luxrig.InputException;
import org.luxrig.format.Settings;
import org.luxrig.scheme.LearnedScheme;
import org.luxrig.scheme.Scheme;
import org.luxrig.scheme.SchemeProvider;
import org.luxrig.scheme.Trained;
import org.luxrig.scheme.Training;
import org.luxrig.signal.Fir;

/** Reads {@code oofdmnet:n=64,m=2}, and trains or loads it. */
public final class OOfdmNetProvider implements SchemeProvider {
  @Override
  public String name() {
    return "oofdmnet";
  }

  @Override
  public Scheme create(Settings spec) {
    throw new InputException(
        "%s has no networks until it is trained. Run 'luxrig train %s --channel awgn --out my.model' and name that file, or name the shipped oofdmnet-awgn-m2 or oofdmnet-awgn-m4"
            .formatted(spec.source(), NetSpec.parse(spec)));
  }

  @Override
  public List<String> checkTraining(Settings spec) {
    NetSpec.parse(spec);
    return ModemScheme.NET_RECEIVERS;
  }

  @Override
  public boolean trainsTransmitter() {
    return true;
  }

  @Override
  public Trained train(Settings spec, Training training) {
    return NetTraining.train(NetSpec.parse(spec), training);
  }

  @Override
  public LearnedScheme load(Settings spec, Fir trainedResponse, Map<String, byte[]> parts) {
    return OOfdmNet.load(NetSpec.parse(spec), trainedResponse, parts);
  }
}
