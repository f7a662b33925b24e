package org.luxrig.link;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.luxrig.format.Json;
import org.luxrig.format.Quantities;

/**
 * Something that happened to a link, as its samples show it.
 *
 * @param seconds when it began: from the start of a recording, or on the air since a count began
 * @param samples how many were dropped or repeated; 0 for the other kinds
 */
public record LinkEvent(Kind kind, double seconds, double durationSeconds, int samples) {
  /** How the details of a fade and of a change begin. */
  public static final String FADED = "the light faded";

  public static final String CHANGED = "the response changed";

  private static final int NAMED = 3;

  /** The kinds of event. */
  public enum Kind {
    DROPPED_SAMPLES,
    REPEATED_SAMPLES,

    /** So little light arrived that its chips were erased. */
    INTERRUPTION,

    /** Less light arrived than usual. */
    FADE,

    /** The response was not the calibrated one. */
    CHANGE;

    /** Its name in JSON, such as {@code dropped-samples}. */
    public String key() {
      return name().toLowerCase(Locale.ROOT).replace('_', '-');
    }
  }

  /** Samples that are missing, or repeated if {@code samples} is negative. */
  static LinkEvent gap(double seconds, int samples) {
    return new LinkEvent(
        samples > 0 ? Kind.DROPPED_SAMPLES : Kind.REPEATED_SAMPLES, seconds, 0, Math.abs(samples));
  }

  /** How many samples are missing; negative if they are repeated. */
  int missingSamples() {
    return kind == Kind.REPEATED_SAMPLES ? -samples : samples;
  }

  /** The same event, on a clock that started so much earlier. */
  public LinkEvent later(double delaySeconds) {
    return new LinkEvent(kind, seconds + delaySeconds, durationSeconds, samples);
  }

  /** Events in order, with those of one kind joined where they are less than a time apart. */
  static List<LinkEvent> joined(List<LinkEvent> events, double apartSeconds) {
    return joined(List.of(), events, Double.POSITIVE_INFINITY, apartSeconds);
  }

  /** The same for events that follow others. Only those that begin before a time are joined. */
  static List<LinkEvent> joined(
      List<LinkEvent> earlier, List<LinkEvent> later, double beforeSeconds, double apartSeconds) {
    List<LinkEvent> all = new ArrayList<>(earlier);
    for (LinkEvent event : later) {
      int last = all.size() - 1;
      while (last >= 0 && all.get(last).kind != event.kind) {
        last--;
      }
      LinkEvent before = last < 0 ? null : all.get(last);
      if (before != null
          && event.samples == 0
          && event.seconds < beforeSeconds
          && event.seconds - before.seconds - before.durationSeconds < apartSeconds) {
        all.set(
            last,
            new LinkEvent(
                event.kind,
                before.seconds,
                event.seconds + event.durationSeconds - before.seconds,
                0));
      } else {
        all.add(event);
      }
    }
    return all;
  }

  /** The first few of some events in words, and how many more there are. */
  public static String summary(List<LinkEvent> events) {
    int more = events.size() - NAMED;
    IntFunction<String> named =
        i ->
            i > 0 && events.get(i).samples == 0 && events.get(i).kind == events.get(i - 1).kind
                ? events.get(i).when()
                : events.get(i).detail();
    return IntStream.range(0, Math.min(NAMED, events.size()))
            .mapToObj(named)
            .collect(Collectors.joining(", "))
        + (more > 0 ? ", and so on, " + events.size() + " times in all" : "");
  }

  /** What happened and when, in words. */
  public String detail() {
    String count =
        samples == 1 ? "1 sample is" : String.format(Locale.ROOT, "%,d samples are", samples);
    String what =
        switch (kind) {
          case DROPPED_SAMPLES -> count + " missing";
          case REPEATED_SAMPLES -> count + " repeated";
          case INTERRUPTION -> "the light was interrupted";
          case FADE -> FADED;
          case CHANGE -> CHANGED;
        };
    return what + " " + when();
  }

  private String when() {
    return (samples > 0 ? "" : "for " + shown(durationSeconds, 2) + " ")
        + "at "
        + shown(seconds, 4);
  }

  private static String shown(double time, int digits) {
    return Quantities.show(Double.parseDouble(Quantities.digits(time, digits)), "s");
  }

  public Json toJson() {
    return new Json()
        .put("kind", kind.key())
        .put("seconds", seconds)
        .put("detail", detail())
        .put("durationSeconds", durationSeconds)
        .put("samples", samples);
  }
}
