package org.luxrig.scheme.csnet;

import java.util.List;
import java.util.Map;
import org.luxrig.InputException;
import org.luxrig.format.Settings;
import org.luxrig.neural.Network;
import org.luxrig.scheme.LearnedScheme;
import org.luxrig.scheme.Scheme;
import org.luxrig.scheme.SchemeProvider;
import org.luxrig.scheme.Trained;
import org.luxrig.scheme.Training;
import org.luxrig.signal.Fir;

/** Reads {@code csnet:line=4b6b,net=cnn,frames=1}, and trains or loads it. */
public final class CsNetProvider implements SchemeProvider {
  @Override
  public String name() {
    return "csnet";
  }

  @Override
  public Scheme create(Settings spec) {
    throw new InputException(
        "%s has no decoder until it is trained. Run 'luxrig train %s --channel awgn --out my.model' and name that file, or name the shipped csnet-4b6b-cnn"
            .formatted(spec.source(), CsNetSpec.parse(spec)));
  }

  @Override
  public List<String> checkTraining(Settings spec) {
    return CsNet.receivers(CsNetSpec.parse(spec).line());
  }

  @Override
  public Trained train(Settings spec, Training training) {
    return CsNetTraining.train(CsNetSpec.parse(spec), training);
  }

  @Override
  public LearnedScheme load(Settings spec, Fir trainedResponse, Map<String, byte[]> parts) {
    CsNetSpec size = CsNetSpec.parse(spec);
    return new CsNet(
        size,
        size.line(),
        trainedResponse,
        Network.stored(() -> DecoderNetworks.of(size, 0), parts, size.toString()));
  }
}
