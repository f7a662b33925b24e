package org.luxrig.internal.scpi;

import java.util.List;

/** A generator or an oscilloscope, and what a dialect must and may say for it. */
enum InstrumentRole {
  GENERATOR(
      "generator",
      "keysight-33500 rigol-dg1000z siglent-sdg1000x siglent-sdg2000x tektronix-afg"
          + " tektronix-afg31000 red-pitaya-generator",
      "points commands.off commands.upload commands.settings commands.loop commands.once"
          + " commands.fire commands.on values.actual_vpp values.actual_offset values.actual_rate",
      "fixed-length piece-points highest-rate high-load-gain commands.high-load"
          + " commands.50-ohm-load commands.upload-piece commands.start-loop",
      "channel points rate vpp offset low high idle block data"),
  SCOPE(
      "scope",
      "keysight-infiniivision rigol-ds1000z rigol-dho siglent-sds1000x tektronix-mso tektronix-dpo"
          + " red-pitaya-scope",
      "divisions depths commands.horizontal commands.trigger-channel commands.force commands.read"
          + " values.armed values.done values.points values.volts values.time",
      "piece-points trigger-at decimated-from commands.tidy commands.dc commands.ac"
          + " commands.vertical commands.trigger-input commands.trigger-external"
          + " commands.trigger-generator commands.arm commands.select",
      "channel probe scale centre window seconds delay depth depth_name channels source level"
          + " first count code index");

  private static final String EVERY_DIALECT_NEEDS = "name identity encoding codes ";
  private static final String EVERY_DIALECT_MAY_HAVE =
      "version based-on crlf ask-errors ignored-errors commands.setup ";

  private final String table;
  private final String shipped;
  private final String required;
  private final String optional;
  private final String variables;

  InstrumentRole(String table, String shipped, String required, String optional, String variables) {
    this.table = table;
    this.shipped = shipped;
    this.required = required;
    this.optional = optional;
    this.variables = variables;
  }

  private static List<String> words(String text) {
    return List.of(text.split(" ", -1));
  }

  /** Its table in a rig file. */
  String table() {
    return table;
  }

  /** The names of its dialects in rigs/dialects. */
  List<String> shippedDialects() {
    return words(shipped);
  }

  List<String> requiredKeys() {
    return words(EVERY_DIALECT_NEEDS + required);
  }

  List<String> optionalKeys() {
    return words(EVERY_DIALECT_MAY_HAVE + optional);
  }

  /** The values that luxrig supplies to a dialect's commands and formulae. */
  List<String> variables() {
    return words(variables);
  }
}
