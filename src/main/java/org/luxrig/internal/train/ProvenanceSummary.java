package org.luxrig.internal.train;

import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.luxrig.format.Json;
import org.luxrig.report.Table;
import org.luxrig.scheme.Model;
import org.luxrig.scheme.Provenance;
import org.luxrig.scheme.Provenance.Method;
import org.luxrig.scheme.Provenance.Part;

/**
 * How each part of a model came to be as it is, over the whole of its history.
 *
 * @param text one sentence for each part, each on a line of its own
 * @param json for each part, its stages in order
 */
public record ProvenanceSummary(String text, Json json) {
  /**
   * One or more steps in a row that made a part in the same way.
   *
   * @param method null if it was not recorded
   */
  private record Stage(@Nullable Method method, long frames) {
    private static final Stage NOT_RECORDED = new Stage(null, 0);

    String phrase() {
      if (method == null) {
        return "not recorded";
      }
      return switch (method) {
        case DESIGN -> "by design";
        case CLOSED_FORM -> "in closed form";
        case DESCENT -> "by gradient descent on " + Table.count(frames) + " frames";
        case UNCHANGED -> "unchanged";
      };
    }

    Json toJson() {
      return new Json()
          .put("method", method == null ? "not-recorded" : method.toString())
          .put("frames", method == null ? null : frames);
    }
  }

  public static ProvenanceSummary of(Model model) {
    Map<Part, List<Stage>> parts = new EnumMap<>(Part.class);
    parts.put(Part.TRANSMITTER, stages(model.history(), Part.TRANSMITTER));
    parts.put(Part.RECEIVER, stages(model.history(), Part.RECEIVER));
    if (model.adapter() != null || model.followsLink()) {
      // An adapter replaces the one before it, and is always an MMSE filter, in old files too.
      parts.put(Part.ADAPTER, List.of(new Stage(Method.CLOSED_FORM, 0)));
    }
    Json json = new Json();
    List<String> sentences = new ArrayList<>();
    parts.forEach(
        (part, stages) -> {
          json.put(part.toString(), stages.stream().map(Stage::toJson).toList());
          sentences.add(sentence(part, stages));
        });
    return new ProvenanceSummary(String.join("\n", sentences), json);
  }

  /** Earlier stages stay in the list, since a later one may have changed only some layers. */
  private static List<Stage> stages(List<Model.Origin> history, Part part) {
    List<Stage> stages = new ArrayList<>();
    for (Model.Origin step : history) {
      boolean mayChange = part == Part.RECEIVER || !step.command().startsWith("luxrig adapt ");
      if (step.provenance().isEmpty() && mayChange) {
        append(stages, Stage.NOT_RECORDED);
      }
      for (Provenance made : step.provenance()) {
        if (made.part() == part && made.method() != Method.UNCHANGED) {
          append(stages, new Stage(made.method(), made.frames()));
        }
      }
    }
    return stages.isEmpty() ? List.of(Stage.NOT_RECORDED) : stages;
  }

  private static void append(List<Stage> stages, Stage next) {
    int last = stages.size() - 1;
    if (last >= 0 && stages.get(last).method == next.method) {
      stages.set(last, new Stage(next.method, stages.get(last).frames + next.frames));
    } else {
      stages.add(next);
    }
  }

  private static String sentence(Part part, List<Stage> stages) {
    // A reader takes a receiver's network to be trained, unless told that it is not.
    boolean untrained =
        part == Part.RECEIVER
            && stages.stream()
                .noneMatch(stage -> stage.method == null || stage.method == Method.DESCENT);
    return "%s%s: %s%s."
        .formatted(
            part.name().charAt(0),
            part.name().substring(1).toLowerCase(Locale.ROOT),
            stages.stream().map(Stage::phrase).collect(Collectors.joining(", then ")),
            untrained ? ", with no gradient step kept" : "");
  }
}
