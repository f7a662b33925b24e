package org.luxrig.internal.signal;

import java.util.List;
import org.luxrig.signal.Fir;
import org.luxrig.signal.FirRegression;
import org.luxrig.signal.Signals;
import org.luxrig.signal.Span;

/** Takes a tone or slow noise out of a residual, so that a test for white noise may be used. */
public final class Whitening {
  private static final int ORDER = 4;

  private Whitening() {}

  /** What the samples before each one do not predict, by a filter that is fitted in some spans. */
  public static float[] of(float[] residual, List<Span> spans) {
    Fir predictor = new FirRegression(residual, spans, 1, ORDER).against(residual).all();
    return Signals.plus(residual, -1, predictor.apply(residual));
  }
}
