package org.luxrig.link;

import java.util.Optional;
import java.util.OptionalDouble;
import java.util.function.Supplier;
import org.apache.commons.rng.UniformRandomProvider;
import org.jspecify.annotations.Nullable;
import org.luxrig.rig.Capture;
import org.luxrig.scheme.Frames;
import org.luxrig.scheme.LinkModel;

/** Carries frames of chips to a receiver, a burst at a time. */
public interface Link {
  /** What a receiver may know of this link. */
  LinkModel model();

  int framesPerBurst();

  /**
   * How many bursts may be under way at once, with that many threads to receive them. A link with a
   * device keeps this fixed, so that what the device plays does not depend on the threads.
   */
  int burstsInFlight(int threads);

  /** How long a burst of that many frames takes on the air, if the link has a rate. */
  OptionalDouble airSeconds(int frames);

  /**
   * Sends whole frames of chips. One thread calls this, burst after burst, and it does what must be
   * done in order.
   *
   * @return the rest of the work, for any thread: it gives the frames, or nothing for a lost burst
   */
  Supplier<Optional<Frames>> send(float[] chips, UniformRandomProvider random);

  /** As {@link #send}, with whatever else the link saw. */
  default Supplier<Arrival> carry(float[] chips, UniformRandomProvider random) {
    Supplier<Optional<Frames>> frames = send(chips, random);
    return () -> new Arrival(frames.get(), null, Double.NaN);
  }

  /**
   * The result of sending one burst.
   *
   * @param frames nothing, if it was lost
   * @param capture what a rig recorded
   * @param misfit how far the pilots were from what the link's model expects, as a multiple of its
   *     noise; NaN without pilots
   * @param report with times from the start of the burst
   */
  record Arrival(
      Optional<Frames> frames, @Nullable Capture capture, double misfit, BurstReport report) {
    /** An arrival of which nothing more is known. */
    public Arrival(Optional<Frames> frames, @Nullable Capture capture, double misfit) {
      this(frames, capture, misfit, BurstReport.NONE);
    }
  }
}
