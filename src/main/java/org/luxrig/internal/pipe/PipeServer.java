package org.luxrig.internal.pipe;

import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.luxrig.InputException;
import org.luxrig.format.Json;
import org.luxrig.link.AlignedLink;
import org.luxrig.link.LevelModel;
import org.luxrig.scheme.Job;
import org.luxrig.signal.Workers;

/** Answers each {@link PipeRequest} with a line of JSON and its samples, in the same form. */
public final class PipeServer {
  private static final List<String> REQUESTS =
      List.of("transmit", "expect", "simulate", "gradient");

  private final @Nullable AlignedLink link;
  private final @Nullable LevelModel model;
  private final Function<Throwable, Json> failure;
  private final OutputStream out;
  private final Job job;
  private long simulations;

  /**
   * Prepares to serve a rig, a model or both.
   *
   * @param failure describes a request that failed, for its answer
   */
  public PipeServer(
      @Nullable AlignedLink link,
      @Nullable LevelModel model,
      Function<Throwable, Json> failure,
      OutputStream out,
      Job job) {
    this.link = link;
    this.model = model;
    this.failure = failure;
    this.out = out;
    this.job = job;
  }

  /**
   * Sends a greeting, and serves until the stream ends. Requests are carried out on another thread,
   * so that this returns at once when the other program dies, even during a long waveform.
   */
  public void serve(InputStream in, Json greeting) {
    write(greeting, new float[0]);
    ExecutorService worker = Executors.newSingleThreadExecutor(Workers.daemons("luxrig-pipe"));
    try {
      for (Optional<PipeRequest> next = PipeRequest.read(in);
          next.isPresent();
          next = PipeRequest.read(in)) {
        PipeRequest request = next.get();
        worker.execute(() -> answer(request));
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    } finally {
      worker.shutdownNow();
    }
  }

  private void answer(PipeRequest request) {
    float[] samples;
    try {
      samples = samplesFor(request);
    } catch (RuntimeException | OutOfMemoryError e) {
      write(failure.apply(e), new float[0]);
      return;
    }
    write(new Json(), samples);
  }

  private float[] samplesFor(PipeRequest request) {
    String name = request.fields().choice("do", REQUESTS);
    float[] values = request.values();
    if (name.equals("transmit")) {
      if (link == null) {
        throw new InputException("no rig is open; start with --rig");
      }
      return link.transmit(
          values,
          request.fields().integer("samplesPerSymbol", 1, 1, AlignedLink.MOST_SAMPLES_PER_LEVEL));
    }
    if (model == null) {
      throw new InputException("no model is open; start with --calibration");
    }
    float[] levels = name.equals("gradient") ? Arrays.copyOf(values, values.length / 2) : values;
    AlignedLink.check(levels, 1);
    return switch (name) {
      case "expect" -> model.expect(levels);
      case "simulate" -> model.transmit(levels, job.random("model", simulations++));
      default ->
          model.gradient(levels, Arrays.copyOfRange(values, levels.length, 2 * levels.length));
    };
  }

  private void write(Json fields, float[] samples) {
    ByteBuffer bytes =
        ByteBuffer.allocate(Float.BYTES * samples.length).order(ByteOrder.LITTLE_ENDIAN);
    bytes.asFloatBuffer().put(samples);
    // JSON has line breaks only between its tokens.
    String line =
        fields.put("count", samples.length).toString().replaceAll("[\\r\\n] *", "") + "\n";
    try {
      out.write(line.getBytes(StandardCharsets.UTF_8));
      out.write(bytes.array());
      out.flush();
    } catch (IOException e) {
      // The other program has gone, which the end of its requests shows too.
    }
  }
}
