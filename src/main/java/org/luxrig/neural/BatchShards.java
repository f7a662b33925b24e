package org.luxrig.neural;

import java.util.List;
import org.luxrig.signal.Span;
import org.luxrig.signal.Workers;

/**
 * Splits a training batch into shards for the threads. The shard size depends only on the batch
 * size, and sums are added in order, so the result does not depend on the number of threads.
 */
record BatchShards(float[] parameters, float[] gradient, List<Span> shards, Workers workers) {
  /** Larger shards make better matrix products, but a batch should still feed four threads. */
  private static final int LEAST_ROWS = 256;

  private static final int MOST_ROWS = 512;

  /** A kernel's work on one shard. */
  @FunctionalInterface
  interface Task {
    void run(int shard, Span rows);
  }

  static BatchShards of(Network network, int batchSize, Workers workers) {
    int rows = Math.max(LEAST_ROWS, Math.min(MOST_ROWS, batchSize / 4));
    return new BatchShards(
        network.parameters,
        new float[network.parameters.length],
        new Span(0, batchSize).split((batchSize + rows - 1) / rows),
        workers);
  }

  void eachShard(Task task) {
    workers.forEach(shards.size(), shard -> task.run(shard, shards.get(shard)));
  }

  int batchSize() {
    return shards.get(shards.size() - 1).to();
  }

  /** One matrix for each shard. */
  Matrix[] matrices(int rows, int columns) {
    return shards.stream().map(shard -> new Matrix(rows, columns)).toArray(Matrix[]::new);
  }

  int shardRows() {
    return shards.stream().mapToInt(Span::length).max().orElseThrow();
  }
}
