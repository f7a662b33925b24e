package org.luxrig.internal.measure;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import org.apache.commons.rng.UniformRandomProvider;
import org.jspecify.annotations.Nullable;
import org.luxrig.InputException;
import org.luxrig.adapt.Adaptation;
import org.luxrig.adapt.Method;
import org.luxrig.adapt.TrainingFrames;
import org.luxrig.calibration.Calibration;
import org.luxrig.channel.Channel;
import org.luxrig.channel.Medium;
import org.luxrig.format.Names;
import org.luxrig.internal.results.TaskResult;
import org.luxrig.internal.track.TrackingReceiver;
import org.luxrig.link.Link;
import org.luxrig.link.LinkEvent;
import org.luxrig.link.SimulatedLink;
import org.luxrig.link.Sounding;
import org.luxrig.run.ErrorCounter;
import org.luxrig.run.Point;
import org.luxrig.run.Tally;
import org.luxrig.scheme.ChipStatistics;
import org.luxrig.scheme.Frames;
import org.luxrig.scheme.Framing;
import org.luxrig.scheme.Job;
import org.luxrig.scheme.KnownFrames;
import org.luxrig.scheme.LinkModel;
import org.luxrig.scheme.Model;
import org.luxrig.scheme.Quality;
import org.luxrig.scheme.Receiver;
import org.luxrig.scheme.Scheme;
import org.luxrig.scheme.Schemes;
import org.luxrig.signal.Fir;
import org.luxrig.signal.RandomStreams;
import org.luxrig.signal.Signals;

/**
 * A scheme and one of its receivers, as a command uses them. It picks the receiver for a link, and
 * aligns the link as that receiver expects.
 *
 * @param name what the user calls the scheme
 * @param chosenForLink whether no receiver was named, so that each measured link gets the best one
 *     for it
 * @param source the spec or the file that the scheme was opened from, or null if it exists only in
 *     memory
 */
public record SchemeSetup(
    String name,
    Scheme scheme,
    String receiver,
    boolean chosenForLink,
    @Nullable String source,
    Tracking tracking) {
  private static final int SIMULATED_BURSTS = 4;
  private static final int RIG_BURSTS = 2;
  private static final double FAR_WORSE = 30;

  /** Above this frame error rate, adapting is advised even if the best rate is not known. */
  private static final double HOPELESS = 0.3;

  private static final int SAMPLE_FRAMES = 16;

  public SchemeSetup {
    checkReceiver(name, receiver, scheme.receivers());
  }

  /** With a null {@code receiver}, each measured link gets the best one for it. */
  public static SchemeSetup of(
      String name, Scheme scheme, @Nullable String receiver, @Nullable String source) {
    String chosen = receiver == null ? scheme.receivers().get(0) : receiver;
    return new SchemeSetup(name, scheme, chosen, receiver == null, source, Tracking.ON);
  }

  /** Opens a spec, a model file or a shipped model. */
  public static SchemeSetup open(String name, @Nullable String receiver) {
    return of(name, Schemes.open(name), receiver, name);
  }

  public SchemeSetup withReceiver(String other) {
    return new SchemeSetup(name, scheme, other, false, source, tracking);
  }

  public SchemeSetup with(Tracking other) {
    return new SchemeSetup(name, scheme, receiver, chosenForLink, source, other);
  }

  public boolean tracks() {
    return tracking != Tracking.OFF;
  }

  /** The setup for a link that was calibrated from some probes, with the best receiver for it. */
  SchemeSetup forMeasured(Sounding sounding, Calibration calibration) {
    boolean moved =
        sounding.events().stream().anyMatch(event -> event.kind() == LinkEvent.Kind.CHANGE);
    return forMeasured(calibration.channel())
        .with(tracks() && moved ? Tracking.MOVING : Tracking.of(tracks()));
  }

  /** The same receiver of a model that was adapted from this one. */
  public SchemeSetup withModel(String newName, Model model) {
    return new SchemeSetup(newName, model, receiver, false, null, tracking);
  }

  /** The trained model, for adapting it. Any other scheme is refused. */
  public Model model() {
    String problem =
        ": only a trained model can be adapted; this scheme's receivers follow each calibration by"
            + " themselves";
    return scheme.asModel().orElseThrow(() -> new InputException(name + problem));
  }

  /** Adapts the model to known frames, and adds the command that did so to its history. */
  public Adaptation adapt(TrainingFrames frames, Method method, CommandLineText command, Job job) {
    Adaptation adaptation = Adaptation.of(model(), frames, method, job);
    if (adaptation.keptOld()) {
      job.progress()
          .warn("the adapted receiver did worse on the held-out frames, so the old one is kept");
      return adaptation;
    }
    Model.Origin step = command.with("--method", method).origin(job).with(adaptation.provenance());
    return adaptation.withModel(adaptation.model().after(step));
  }

  public static void checkReceiver(String name, String receiver, List<String> known) {
    if (!known.contains(receiver)) {
      throw new InputException(
          name + " has no receiver '" + receiver + "'. " + Names.advise(receiver, known));
    }
  }

  /** Refuses a scheme that cannot be used in a medium, such as OFDM with molecules. */
  public static void requireMedium(Scheme scheme, Medium medium) {
    Optional<String> reason = scheme.unfitFor(medium);
    if (reason.isPresent()) {
      String channel = "the channel " + medium.name().toLowerCase(Locale.ROOT);
      String where = medium == Medium.LIGHT ? "light" : channel;
      throw new InputException(
          scheme.spec() + " cannot be used with " + where + ": " + reason.get());
    }
  }

  /** The setup with the best receiver for a measured channel, unless one was named. */
  SchemeSetup forMeasured(Channel measured) {
    if (!chosenForLink) {
      return this;
    }
    int guard = scheme.guardChips(measured.response().memory());
    Framing framing = new Framing(scheme.chipsPerFrame(), guard, ChipStatistics.of(scheme).mean());
    return withReceiver(scheme.bestReceiver(new LinkModel(measured, framing)));
  }

  /** The same for a simulation, which keeps the scheme's usual receiver on a channel of taps. */
  public SchemeSetup forSimulated(Channel channel) {
    return channel.learned() == null ? this : forMeasured(channel);
  }

  /**
   * A calibration's channel as the receiver expects it. A network wants taps at the sampling phase
   * of its training. A learned model holds only at its own phase, and so moves by whole chips.
   */
  Channel channel(Sounding sounding, Calibration calibration) {
    return calibration.learned() == null
        ? expectedResponse().map(sounding::alignedTo).orElse(calibration).channel()
        : aligned(calibration.channel());
  }

  Optional<Fir> expectedResponse() {
    return scheme.expectedResponse(receiver);
  }

  /** False for a network that was trained for a response unlike a link's. */
  boolean suits(LinkModel link) {
    return TrackingReceiver.suits(scheme, receiver, link);
  }

  /** A channel with its lag 0 where the receiver expects the response to be. */
  public Channel aligned(Channel channel) {
    return channel.medium().isTimedFromRelease()
        ? channel
        : channel.withResponse(
            expectedResponse().map(channel.response()::alignedTo).orElse(channel.response()));
  }

  /** A simulated link over a channel, with dark guards as in Ülkar's thesis. */
  public Link simulatedLink(Channel channel) {
    int guard = scheme.guardChips(channel.response().memory());
    return new SimulatedLink(
        new LinkModel(
            aligned(channel),
            Framing.simulated(scheme.chipsPerFrame(), guard, ChipStatistics.of(scheme).mean())));
  }

  /** The constellation and its error figures, from bursts that are sent for the purpose. */
  public Optional<Quality> quality(Link link, Job job) {
    return quality(link.model(), () -> knownBursts(link, job));
  }

  /** The same from given bursts. Those in which the link changed would only smear it. */
  Optional<Quality> quality(LinkModel link, Supplier<List<KnownFrames>> bursts) {
    Predicate<KnownFrames> steady =
        burst -> burst.frames().unsteady() == null && burst.frames().reliability().length == 0;
    return scheme.quality(receiver, link, () -> bursts.get().stream().filter(steady).toList());
  }

  private List<KnownFrames> knownBursts(Link link, Job job) {
    List<KnownFrames> known = new ArrayList<>();
    for (int i = 0; i < (link instanceof SimulatedLink ? SIMULATED_BURSTS : RIG_BURSTS); i++) {
      UniformRandomProvider random = job.random("quality", i);
      byte[] bits = RandomStreams.bits(random, link.framesPerBurst() * scheme.bitsPerFrame());
      Optional<Frames> arrived = link.send(scheme.encode(bits), random).get();
      arrived.ifPresent(frames -> known.add(new KnownFrames(bits, frames)));
    }
    return known;
  }

  /** Whether a network that was trained for another link fails far more often here than it need. */
  public boolean needsAdapting(String usedReceiver, Tally measured, @Nullable Tally best) {
    double bound =
        best == null ? HOPELESS : Math.min(HOPELESS, FAR_WORSE * best.frameErrorRate().high());
    return scheme.expectedResponse(usedReceiver).isPresent()
        && measured.frameErrorRate().low() > bound
        && (best == null || measured.frameErrorRate().low() > 2 * best.frameErrorRate().high());
  }

  /**
   * Gives the command that adapts the model, if it needs that and no receiver was named.
   *
   * @param link the flags of {@code adapt} that name the link
   */
  void suggestAdapting(Point point, UnaryOperator<CommandLineText> link, Job job) {
    Point.OnRig measured = point.onRig();
    if (chosenForLink
        && point.events().isEmpty()
        && needsAdapting(
            point.receiver(), point.tally(), measured == null ? null : measured.best())) {
      CommandLineText command =
          link.apply(new CommandLineText("adapt", name)).with("--out", "adapted.model");
      String other =
          scheme.receivers().contains("ml")
              ? ". Or add --receiver ml, which needs no adapting"
              : "";
      job.progress()
          .warn(
              "the network was trained for another response than this link's. Run '"
                  + command
                  + "', and use that model"
                  + other);
    }
  }

  void warn(LinkModel link, Job job) {
    scheme.warnings(link).forEach(job.progress()::warn);
  }

  public ErrorCounter counter(Link link) {
    return new ErrorCounter(scheme, receiver(link.model()), link);
  }

  /** The receiver for a link. It tracks those bursts that the link marks as unsteady. */
  public Receiver receiver(LinkModel link) {
    return new TrackingReceiver(scheme, receiver, link, tracking == Tracking.MOVING);
  }

  /** Whether another scheme sends the same chips for the same bits. */
  public boolean sendsAs(Scheme other) {
    byte[] bits =
        RandomStreams.bits(
            RandomStreams.of(0, "transmitter", 0), SAMPLE_FRAMES * scheme.bitsPerFrame());
    if (scheme.bitsPerFrame() != other.bitsPerFrame()
        || scheme.chipsPerFrame() != other.chipsPerFrame()) {
      return false;
    }
    float[] difference = Signals.plus(scheme.encode(bits), -1, other.encode(bits));
    return Math.max(Signals.max(difference), -Signals.min(difference)) < 1e-4;
  }

  /** A result of this scheme on the channel, rig or recording that is called {@code link}. */
  public TaskResult.Entry entry(
      String link, String label, Point point, TaskResult.@Nullable StoredBursts bursts) {
    return new TaskResult.Entry(scheme.spec(), link, label, point, bursts);
  }

  /** The point of a count on a rig or in a recording. */
  Point point(double ebN0Db, ErrorCounter.Count count, Point.OnRig onRig) {
    return new Point(name, receiver, ebN0Db, count.tally(), count.seconds(), onRig);
  }
}
