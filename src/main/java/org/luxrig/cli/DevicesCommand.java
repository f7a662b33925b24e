package org.luxrig.cli;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.luxrig.Progress;
import org.luxrig.format.Json;
import org.luxrig.internal.options.Arguments;
import org.luxrig.internal.options.Flag;
import org.luxrig.internal.options.FlagGroup;
import org.luxrig.report.Table;
import org.luxrig.rig.serial.SerialDevice;
import picocli.CommandLine.Command;

@Command(
    name = "devices",
    description = "List the serial ports, and what answers on those that are on USB.",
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
    print(new Json().put("devices", fields), table + next);
  }
}
