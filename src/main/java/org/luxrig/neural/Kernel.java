package org.luxrig.neural;

/** One layer's forward and backward pass, over a batch with one row for each example. */
interface Kernel {
  void forward(float[][] input, float[][] output);

  /**
   * Adds to the parameters' gradient, and sets {@code inputGradient}. It may overwrite {@code
   * outputGradient}.
   */
  void backward(
      float[][] input, float[][] output, float[][] outputGradient, float[][] inputGradient);
}
