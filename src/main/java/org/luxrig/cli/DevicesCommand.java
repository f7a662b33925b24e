package org.luxrig.cli;

import java.util.ArrayList;
import java.util.List;
import org.luxrig.Progress;
import org.luxrig.format.Json;
import org.luxrig.report.Table;
import org.luxrig.rig.serial.SerialDevice;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;

@Command(
    name = "devices",
    description = "List the serial ports, and what answers on those that are on USB.",
    footer = {"  luxrig devices", "  luxrig devices /dev/ttyAMA0"})
final class DevicesCommand extends LuxrigCommand {
  @Parameters(
      paramLabel = "PORT",
      description = "Ask only these ports. They may be built in, or pseudo-terminals.")
  private List<String> ports = new ArrayList<>();

  @Override
  void run(Progress progress) {
    List<SerialDevice> devices = SerialDevice.survey(ports);
    String table =
        devices.isEmpty()
            ? "This computer lists no serial port. Plug a board in, with a cable that carries data."
            : new Table(
                    List.of("port", "product", "answer"),
                    devices.stream().map(d -> List.of(d.port(), d.product(), d.status())).toList())
                .toString();
    print(
        new Json()
            .put(
                "devices",
                devices.stream()
                    .map(
                        d ->
                            new Json()
                                .put("port", d.port())
                                .put("product", d.product())
                                .put("answers", d.answers())
                                .put("status", d.status()))
                    .toList()),
        table
            + devices.stream()
                .filter(SerialDevice::answers)
                .findFirst()
                .map(d -> "\n\nNext: luxrig check --rig serial:" + d.port())
                .orElse(""));
  }
}
