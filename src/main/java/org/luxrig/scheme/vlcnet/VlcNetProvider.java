package org.luxrig.scheme.vlcnet;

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

/** Reads {@code vlcnet:k=12,n=20,l=5,c=2,lambda=0.6}, and trains or loads it. */
public final class VlcNetProvider implements SchemeProvider {
  @Override
  public String name() {
    return "vlcnet";
  }

  @Override
  public Scheme create(Settings spec) {
    throw new InputException(
        ("%s has no codewords until it is trained. Run 'luxrig train %s --channel factory-d6 --out"
                + " my.model' and name that file, or name the shipped vlcnet-factory-d6")
            .formatted(spec.source(), VlcNetSpec.parse(spec)));
  }

  @Override
  public List<String> checkTraining(Settings spec) {
    VlcNetSpec.parse(spec);
    return VlcNet.RECEIVERS;
  }

  @Override
  public boolean trainsTransmitter() {
    return true;
  }

  @Override
  public Trained train(Settings spec, Training training) {
    VlcNetSpec size = VlcNetSpec.parse(spec);
    if (training.learnedRecipe()) {
      return LearnedRecipe.train(size, training);
    }
    return training.paperRecipe()
        ? PaperRecipe.train(size, training)
        : FastRecipe.train(size, training);
  }

  @Override
  public LearnedScheme load(Settings spec, Fir trainedResponse, Map<String, byte[]> parts) {
    return VlcNet.load(VlcNetSpec.parse(spec), trainedResponse, parts);
  }
}
