package org.luxrig.web;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.net.InetAddress;
import java.net.Socket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.luxrig.Bed;
import org.luxrig.Progress;
import org.luxrig.cli.Cli;
import org.luxrig.lab.ChannelSpec;
import org.luxrig.lab.Setup;
import org.luxrig.lab.Train;
import org.luxrig.link.Sighting;
import org.luxrig.link.Station;
import org.luxrig.rig.RigFile;
import org.luxrig.rig.virtual.BoardServer;
import org.luxrig.rig.virtual.Lamp;
import org.luxrig.scheme.ModelFile;
import org.luxrig.signal.RandomStreams;
import org.luxrig.signal.Spectrum;

class BenchServerTest {
  private static final String TOKEN = "sixteen-letters-at-least";

  @TempDir Path folder;

  private BenchServer serve(String rig, String scheme, String token) throws IOException {
    return new BenchServer(
        rig,
        Setup.open(scheme, null),
        new BenchServer.Options(
            "127.0.0.1",
            0,
            List.of("bench.example"),
            token,
            Files.createDirectories(folder.resolve("runs"))),
        Bed.job(1));
  }

  private BenchServer serve(String rig) throws IOException {
    return serve(rig, "ook:line=4b6b", null);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "noise.snr-db = 3; room.taps = [1.0] | 3",
        "noise.snr-db = 30; room.taps = [1.0] | 30",
        "noise.snr-db = 20; receiver.inverted = true; receiver.clock-offset-ppm = 3000 | 20",
        "noise.snr-db = 20; room.taps = [1.0, 0.5]; symbol-rate = 8000; ambient.level = 0.5;"
            + " ambient.flicker = 0.5 | 20"
      })
  void theMeterReadsWhatTheRigsFileSays(String settings, double snrDb) {
    try (Station station = Station.open(Bed.rig(folder, settings), Progress.SILENT)) {
      double mean =
          IntStream.range(0, 10)
              .mapToDouble(i -> Sighting.at(station, RandomStreams.of(1, "test", i)).snrDb())
              .average()
              .orElseThrow();
      assertThat(mean).isCloseTo(snrDb, within(1.0));
    }
  }

  @Test
  void theSpectrumPutsATonesPowerInItsBin() {
    float[] tone = new float[4096];
    IntStream.range(0, tone.length)
        .forEach(n -> tone[n] = (float) (0.4 + 0.2 * Math.sin(2 * Math.PI * 20 * n / 512)));

    double[] power = Spectrum.of(tone, 512);

    assertThat(power[18] + power[19] + power[20]).isCloseTo(0.02, withinPercentage(0.1));
    assertThat(power[19]).isCloseTo(4 * power[18], withinPercentage(0.1));
  }

  @Test
  void answersOnlyItsOwnPage() throws IOException {
    try (BenchServer server = serve("virtual")) {
      Client client = new Client(server);
      String post = "POST /api/reset-peak HTTP/1.1|Host: SELF|Content-Type: application/json|";

      assertThat(server.url()).matches("http://127\\.0\\.0\\.1:\\d+/");
      assertThat(client.status("GET / HTTP/1.1|Host: localhost:9000||"))
          .as("through a tunnel")
          .isEqualTo(200);
      assertThat(client.status("GET / HTTP/1.1|Host: bench.example||")).isEqualTo(200);
      assertThat(client.status("GET /api/state HTTP/1.1|Host: other.example||")).isEqualTo(403);
      assertThat(client.status("GET /api/state HTTP/1.1|Host: localhost.other.example||"))
          .isEqualTo(403);
      assertThat(client.status("GET /api/state HTTP/1.1|Host: SELF|Sec-Fetch-Site: cross-site||"))
          .isEqualTo(403);
      assertThat(client.status(post + "Origin: http://SELF|Content-Length: 2||{}")).isEqualTo(200);
      for (String origin : List.of("http://other.example", "http://127.0.0.1:1", "null")) {
        assertThat(client.status(post + "Origin: " + origin + "|Content-Length: 2||{}"))
            .isEqualTo(403);
      }
      assertThat(
              client.status(
                  post.replace("application/json", "text/plain") + "Content-Length: 2||{}"))
          .isEqualTo(415);
      assertThat(client.status(post + "Content-Length: 1||{")).isEqualTo(400);
      assertThat(client.status(post + "Content-Length: 9000||" + " ".repeat(9000))).isEqualTo(413);
      assertThat(
              client.status(post + "Transfer-Encoding: chunked||2328|" + " ".repeat(9000) + "|0||"))
          .isEqualTo(413);
      assertThat(Cli.run("serve", "--port", "" + client.base().getPort()).err())
          .contains("cannot listen on port");
    }
  }

  @Test
  void needsATokenAnywhereButOnLoopback() throws IOException {
    assertThat(new AccessControl(InetAddress.getByName("0.0.0.0"), List.of(), null).token())
        .get()
        .asString()
        .matches("\\p{XDigit}{32}");
    try (BenchServer server = serve("virtual", "ook", TOKEN)) {
      Client client = new Client(server);
      String state = "GET /api/state HTTP/1.1|Host: SELF|";

      assertThat(
              Stream.of(
                  "",
                  "bench.js",
                  "api/state",
                  "api/runs",
                  "?token=wrong",
                  "api/state?token=" + TOKEN))
          .allMatch(path -> client.get(path).statusCode() == 401);
      assertThat(client.post("light", "{}").statusCode()).isEqualTo(401);
      assertThat(client.status(state + "Authorization: Bearer " + TOKEN + "||")).isEqualTo(200);
      String cookie =
          client.get("?token=" + TOKEN).headers().firstValue("Set-Cookie").orElseThrow();
      assertThat(cookie).contains("HttpOnly", "SameSite=Strict");
      assertThat(client.status(state + "Cookie: " + cookie.split(";")[0] + "||")).isEqualTo(200);
    }
  }

  @Test
  void noNameReachesOutsideTheRunsFolder() throws IOException {
    Path outside = folder.resolve("outside");
    Cli.run(
            "simulate",
            "ook",
            "--channel",
            "awgn",
            "--ebn0",
            "5",
            "--out",
            outside.toString(),
            "--json")
        .json();
    Path model = Files.copy(Bed.resource("v1/csnet.model"), folder.resolve("outside.model"));
    try (BenchServer server = serve("virtual")) {
      Client client = new Client(server);
      Files.createSymbolicLink(folder.resolve("runs/link"), outside);
      Files.createSymbolicLink(folder.resolve("runs/link.model"), model);
      Files.copy(model, folder.resolve("runs/inside.model"));

      for (String run : List.of("../outside", "..%2Foutside", outside.toString(), "link", ".")) {
        assertThat(client.get("report?run=" + run).statusCode()).as(run).isEqualTo(404);
      }
      for (String scheme :
          List.of(
              "../outside.model",
              model.toString(),
              "link.model",
              "dco-ofdm:load=" + model,
              "dco-ofdm:load=LICENSE",
              "LICENSE")) {
        assertThat(client.post("settings", "{'scheme': '" + scheme + "'}").body())
            .as(scheme)
            .contains("a model in the runs folder");
      }
      for (String scheme : List.of("inside.model", "ook:fec=cc-1/2,dimming=0.4")) {
        assertThat(client.post("settings", "{'scheme': '" + scheme + "'}").statusCode())
            .as(scheme)
            .isEqualTo(200);
      }
    }
  }

  @Test
  @Tag(Bed.LONG)
  void twoTabsShareOneRigAndAStalledOneHoldsNothingUp() throws IOException {
    try (BenchServer server = serve("virtual", "vlcnet-factory-d6", null);
        Socket stalled =
            new Client(server).open("GET /api/state HTTP/1.1|Host: SELF||".repeat(500))) {
      Client first = new Client(server);
      Client second = new Client(server);
      long updates = first.await("live").get("updates").asLong();
      second.await(state -> state.get("updates").asLong() > updates + 20 && stalled.isConnected());

      assertThat(first.post("adapt", "{}").statusCode()).isEqualTo(200);
      assertThat(second.post("calibrate", "{}").statusCode()).isEqualTo(409);
      second.await(state -> state.path("errand").path("task").asText().startsWith("Training"));
      second.post("cancel", "{}");
      assertThat(first.await(state -> state.get("errand").isNull()).hasNonNull("comparison"))
          .isFalse();

      second.post("settings", "{'scheme': 'dco-ofdm', 'amplitude': 0.9}");
      first.post("calibrate", "{}");
      assertThat(
              first
                  .await(state -> !state.get("constellation").isNull())
                  .get("amplitude")
                  .asDouble())
          .isEqualTo(0.9);
      assertThat(first.get("api/calibration").body()).contains("luxrig-calibration");
      assertThat(first.post("adapt", "{}").body()).contains("only a trained model");
      assertThat(first.post("settings", "{'amplitude': 2}").body()).contains("amplitude is 2");

      first.post("settings", "{'symbolRate': '1 GHz'}");
      second.await(state -> state.path("notice").asText().contains("4 GHz"));
      first.post("settings", "{'symbolRate': '50M'}");
      assertThat(
              second
                  .await(state -> state.get("symbolRate").asDouble() == 5e7)
                  .get("calibrated")
                  .asBoolean())
          .isFalse();
    }
  }

  @Test
  @Tag(Bed.LONG)
  void trainsNewCodewordsAndGoesOnWithThem() throws IOException {
    Path model = folder.resolve("small.model");
    ModelFile.write(
        Train.run(
                "vlcnet:k=6,n=10",
                ChannelSpec.of("awgn"),
                Train.Recipe.FAST,
                List.of(),
                1,
                Bed.job(1))
            .model(),
        model);
    String rig =
        Bed.rig(
            folder,
            "symbol-rate = 1e6; samples-per-chip = 4; room.taps = [1.0, 0.9, 0.7]; noise.snr-db ="
                + " 17");
    try (BenchServer server = serve(rig, model.toString(), null)) {
      Client client = new Client(server);
      assertThat(client.await("live").get("trainable").asBoolean()).isTrue();
      assertThat(client.post("train", "{}").statusCode()).isEqualTo(200);
      JsonNode comparison =
          client
              .await(
                  state ->
                      state.get("scheme").asText().equals("trained")
                          && state.hasNonNull("comparison")
                          && state.get("errand").isNull())
              .get("comparison");
      assertThat(comparison.get("rounds").size()).isGreaterThan(1);
      assertThat(comparison.at("/after/fer").asDouble())
          .isLessThan(comparison.at("/before/fer").asDouble() / 2);
      assertThat(client.get("api/model").statusCode()).isEqualTo(200);
      client.post("settings", "{'scheme': 'ook'}");
      assertThat(client.post("train", "{}").statusCode()).isEqualTo(400);
    }
  }

  @Test
  @Tag(Bed.LONG)
  void tunesAndGoesOnAtTheNewRate() throws IOException {
    String rig =
        Bed.rig(
            folder,
            "symbol-rate = 1e6; samples-per-chip = 4; room.taps = [1.0]; noise.snr-db = 30;"
                + " receiver.gain = 0.1");
    try (BenchServer server = serve(rig, "pam:m=4", null)) {
      Client client = new Client(server);
      client.await("live");
      assertThat(client.post("tune", "{}").statusCode()).isEqualTo(200);
      JsonNode state =
          client.await(
              now ->
                  now.hasNonNull("comparison")
                      && now.hasNonNull("errors")
                      && now.hasNonNull("evm"));
      // A sixth of the swing is 2.58 deviations of the noise at 4.2 MBd, which gives the FEC limit.
      assertThat(state.get("symbolRate").asDouble()).isBetween(3e6, 4.2e6);
      assertThat(state.at("/comparison/after/berHigh").asDouble()).isLessThan(3.8e-3);
      assertThat(state.get("evm").asDouble()).isBetween(0.12, 0.2);
      assertThat(state.at("/errors/ber").asDouble()).isBetween(2e-4, 8e-3);
    }
  }

  @Test
  void warnsOfSaturation() throws IOException {
    try (BenchServer server = serve(Bed.rig(folder, "receiver.gain = 0.9; noise.snr-db = 40"))) {
      Client client = new Client(server);
      assertThat(client.await("live").get("saturation").asText()).contains("clipped");
      client.post("settings", "{'amplitude': 0.4}");
      client.await(state -> state.get("saturation").isNull());
    }
  }

  @Test
  void movingAVirtualReceiverAwayFromTheLampDimsIt() throws Exception {
    try (BenchServer server = serve("virtual")) {
      Client client = new Client(server);
      ToDoubleFunction<JsonNode> snrDb = state -> state.path("snrDb").asDouble(Double.NaN);
      client.post("settings", "{'x': 2.5, 'y': 2.5}");
      client.await(state -> snrDb.applyAsDouble(state) > 27);
      client.post("settings", "{'x': 1, 'y': 1}");
      client.await(state -> Math.abs(snrDb.applyAsDouble(state) - 21) < 2);
      client.post("settings", "{'home': true}");
      JsonNode home = client.await(state -> Math.abs(snrDb.applyAsDouble(state) - 17) < 1.5);

      assertThat(home.get("status").asText()).isEqualTo("live");
    }
  }

  @Test
  void goesDarkAtOnceAndOutlivesAnUnpluggedRig() throws Exception {
    Bed.needPseudoTerminals();
    Path port = folder.resolve("board");
    try (BenchServer server = serve("serial:" + port)) {
      Client client = new Client(server);
      assertThat(client.await("unplugged").get("problem").asText()).contains("no such port");
      assertThat(client.state(-1).get("room").isNull()).isTrue();
      for (int round = 0; round < 2; round++) {
        try (BoardServer board = Lamp.withoutWatchdog(RigFile.load("virtual-bench"), port)) {
          client.await("live");
          client.post("calibrate", "{}");
          Bed.await(() -> Lamp.isLit(board));
          client.post("light", "{'on': false}");
          Bed.awaitWithin(1, () -> !Lamp.isLit(board));
          assertThat(client.await(state -> state.get("errand").isNull()).get("status").asText())
              .isEqualTo("off");
          client.post("light", "{'on': true}");
          client.await("live");
        }
        assertThat(client.await("unplugged").get("problem").asText()).contains(port.toString());
      }
    }
  }
}
