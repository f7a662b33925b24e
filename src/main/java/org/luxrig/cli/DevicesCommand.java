package org.luxrig.cli;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.luxrig.Progress;
import org.luxrig.RigException;
import org.luxrig.format.Json;
import org.luxrig.internal.options.Arguments;
import org.luxrig.internal.options.Flag;
import org.luxrig.internal.options.FlagGroup;
import org.luxrig.internal.sound.SoundDevice;
import org.luxrig.report.Table;
import org.luxrig.rig.serial.SerialDevice;
import picocli.CommandLine.Command;

@Command(
    name = "devices",
    description =
        "List the serial ports, what answers on those that are on USB, and the sound devices.",
    footer = {"  luxrig devices", "  luxrig devices /dev/ttyAMA0"})
final class DevicesCommand extends LuxrigCommand {
  private static final Flag<List<String>> PORTS =
      Flag.texts(
              "ports", "PORT", "Ask only these ports. They may be built in, or pseudo-terminals.")
          .as(Flag.Usage.OPTIONAL_POSITIONAL);

  @Override
  FlagGroup flags() {
    return FlagGroup.of(PORTS);
  }

  @Override
  void run(Arguments given, Progress progress) {
    List<SerialDevice> devices = SerialDevice.survey(given.get(PORTS));
    List<List<String>> rows = new ArrayList<>();
    List<Json> fields = new ArrayList<>();
    for (SerialDevice one : devices) {
      rows.add(List.of(one.port(), one.product(), one.status()));
      Json json = new Json().put("port", one.port()).put("product", one.product());
      fields.add(json.put("answers", one.answers()).put("status", one.status()));
    }
    String table =
        devices.isEmpty()
            ? "This computer lists no serial port. Plug a board in, with a cable that carries data."
            : new Table(List.of("port", "product", "answer"), rows).toString();
    Optional<SerialDevice> board = devices.stream().filter(SerialDevice::answers).findFirst();
    String next = board.map(one -> "\n\nNext: luxrig check --rig serial:" + one.port()).orElse("");
    List<SoundDevice> sound = soundDevices(progress);
    // Whoever names ports is asking about those alone.
    String soundText = given.get(PORTS).isEmpty() ? "\n\n" + describe(sound) : "";
    print(
        new Json()
            .put("devices", fields)
            .put("soundDevices", sound.stream().map(DevicesCommand::toJson).toList()),
        table + next + soundText);
  }

  private static List<SoundDevice> soundDevices(Progress progress) {
    try {
      return SoundDevice.survey();
    } catch (RigException e) {
      progress.warn(String.valueOf(e.getMessage()));
      return List.of();
    }
  }

  private static Json toJson(SoundDevice device) {
    return new Json()
        .put("name", device.name())
        .put("description", device.description())
        .put("output", device.plays())
        .put("input", device.records());
  }

  private static String describe(List<SoundDevice> devices) {
    if (devices.isEmpty()) {
      return "This computer lists no sound device.";
    }
    List<List<String>> rows =
        devices.stream()
            .map(
                one ->
                    List.of(
                        one.name(),
                        one.plays() ? "yes" : "no",
                        one.records() ? "yes" : "no",
                        one.description()))
            .toList();
    return new Table(List.of("sound device", "output", "input", "description"), rows)
        + "\n\nWithout a board: luxrig check --rig sound";
  }
}
