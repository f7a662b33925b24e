package org.luxrig.internal.model;

/**
 * A smooth curve: a quadratic B-spline with even knots from {@code -REACH} to {@code REACH}, and a
 * straight line beyond them.
 */
public record Spline(double[] coefficients) {
  /** The input is scaled to a standard deviation of about 1, so few samples lie beyond this. */
  private static final float REACH = 2.5f;

  private static final int PIECES = 10;
  private static final float PIECES_PER_UNIT = PIECES / (2 * REACH);

  /** How many coefficients a spline has. */
  public static final int SIZE = PIECES + 2;

  public Spline {
    if (coefficients.length != SIZE) {
      throw new IllegalArgumentException("a spline has " + SIZE + " coefficients");
    }
  }

  /** The input at which a coefficient has most of its effect. */
  public static double place(int coefficient) {
    return (coefficient - 0.5) / PIECES_PER_UNIT - REACH;
  }

  /** The curve at each input. */
  public float[] apply(float[] inputs) {
    return evaluate(inputs, false);
  }

  /** The curve's derivative at each input. */
  public float[] slopes(float[] inputs) {
    return evaluate(inputs, true);
  }

  private float[] evaluate(float[] inputs, boolean derivative) {
    float[] constant = new float[PIECES];
    float[] linear = new float[PIECES];
    float[] square = new float[PIECES];
    for (int i = 0; i < PIECES; i++) {
      constant[i] = (float) (coefficients[i] + coefficients[i + 1]) / 2;
      linear[i] = (float) (coefficients[i + 1] - coefficients[i]);
      square[i] = (float) (coefficients[i] - 2 * coefficients[i + 1] + coefficients[i + 2]) / 2;
    }
    float[] result = new float[inputs.length];
    for (int n = 0; n < inputs.length; n++) {
      float place = (inputs[n] + REACH) * PIECES_PER_UNIT;
      float inside = place < 0 ? 0 : place > PIECES - 1e-4f ? PIECES - 1e-4f : place;
      int piece = (int) inside;
      float part = inside - piece;
      float slope = linear[piece] + 2 * square[piece] * part;
      result[n] =
          derivative
              ? slope * PIECES_PER_UNIT
              : constant[piece]
                  + (linear[piece] + square[piece] * part) * part
                  + slope * (place - inside);
    }
    return result;
  }
}
