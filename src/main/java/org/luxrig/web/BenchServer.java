package org.luxrig.web;

import io.javalin.Javalin;
import io.javalin.compression.CompressionStrategy;
import io.javalin.config.JavalinConfig;
import io.javalin.config.RoutesConfig;
import io.javalin.http.ConflictResponse;
import io.javalin.http.Context;
import io.javalin.http.Handler;
import io.javalin.http.HttpResponseException;
import io.javalin.http.NotFoundResponse;
import io.javalin.util.JavalinException;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.UnknownHostException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.luxrig.InputException;
import org.luxrig.Progress;
import org.luxrig.format.Json;
import org.luxrig.format.Quantities;
import org.luxrig.format.Settings;
import org.luxrig.lab.LiveBench;
import org.luxrig.lab.Results;
import org.luxrig.lab.Setup;
import org.luxrig.scheme.Job;

/** Serves a live bench to browsers. docs/bench.md lists the routes. */
public final class BenchServer implements AutoCloseable {
  private static final int MOST_REQUEST_BYTES = 8192;
  private static final int MOST_OVERLAID = 8;
  private static final Duration LONGEST_WAIT = Duration.ofSeconds(1);
  private static final String JSON = "application/json";
  private static final String POLICY = "Content-Security-Policy";
  private static final String UPLOT = "/META-INF/resources/webjars/uplot/1.6.30/dist/";
  private static final Map<String, String> TYPES =
      Map.of(
          "html", "text/html", "css", "text/css", "js", "text/javascript", "svg", "image/svg+xml");

  /**
   * Where and to whom to serve.
   *
   * @param port or 0 for any that is free
   * @param names under which browsers may reach it, besides this machine's own
   * @param token or null to need none on loopback, and to have one made elsewhere
   * @param runs the folder whose runs and models the page may open
   */
  public record Options(
      String host, int port, List<String> names, @Nullable String token, Path runs) {}

  private final OpenableFiles files;
  private final AccessControl access;
  private final InetAddress address;
  private final LiveBench bench;
  private final Javalin server;

  /** Opens the rig, and starts listening. */
  public BenchServer(String rig, Setup setup, Options options, Job job) {
    if (!Files.isDirectory(options.runs)) {
      throw new InputException(
          options.runs + ": no such folder; name the one that holds your runs");
    }
    files = new OpenableFiles(options.runs.toAbsolutePath().normalize(), setup.name());
    try {
      address = InetAddress.getByName(options.host);
    } catch (UnknownHostException e) {
      throw new InputException(
          "--host is " + options.host + ", which is no address; give 0.0.0.0 to listen on all", e);
    }
    List<String> names = new ArrayList<>(options.names);
    if (!address.isAnyLocalAddress()) {
      names.addAll(List.of(options.host, AccessControl.inUrl(address)));
    }
    access = new AccessControl(address, names, options.token);
    bench = new LiveBench(rig, setup, job);
    server = Javalin.create(this::configure);
    try {
      server.start(address.getHostAddress(), options.port);
    } catch (JavalinException e) {
      bench.close();
      throw new InputException(
          ("cannot listen on port %s of %s; stop whatever uses it, or choose another --port"
                  + " or --host")
              .formatted(options.port, options.host),
          e);
    }
  }

  /** What to open in a browser. */
  public String url() {
    String host =
        address.isAnyLocalAddress()
            ? AccessControl.ownNames().stream().findFirst().orElse("localhost")
            : AccessControl.inUrl(address);
    return "http://"
        + host
        + ":"
        + server.port()
        + "/"
        + access.token().map(token -> "?token=" + token).orElse("");
  }

  private void configure(JavalinConfig config) {
    config.startup.showJavalinBanner = false;
    config.startup.showOldJavalinVersionWarning = false;
    config.startup.startupWatcherEnabled = false;
    config.http.compressionStrategy = CompressionStrategy.NONE;
    config.http.maxRequestSize = MOST_REQUEST_BYTES;
    RoutesConfig routes = config.routes;
    routes.before(
        request -> {
          request
              .header("Cache-Control", "no-store")
              .header("X-Content-Type-Options", "nosniff")
              .header("Referrer-Policy", "same-origin")
              .header(
                  POLICY,
                  "default-src 'self'; frame-ancestors 'none'; base-uri 'none'; form-action"
                      + " 'self'");
          access.check(request);
        });
    routes.exception(InputException.class, (e, request) -> refuse(request, 400, e.getMessage()));
    routes.exception(
        HttpResponseException.class,
        (e, request) -> refuse(request, e.getStatus(), e.getMessage()));
    routes.get("/", asset("/org/luxrig/web/index.html"));
    Stream.of("bench.css", "bench.js", "charts.js", "plan.js", "runs.js", "text.js", "icon.svg")
        .forEach(name -> routes.get("/" + name, asset("/org/luxrig/web/" + name)));
    Stream.of("uPlot.esm.js", "uPlot.min.css")
        .forEach(name -> routes.get("/" + name, asset(UPLOT + name)));
    routes.get("/api/state", this::state);
    routes.get(
        "/api/schemes", request -> answer(request, new Json().put("schemes", files.schemes())));
    routes.get("/api/runs", request -> answer(request, new Json().put("runs", files.runs())));
    routes.get("/api/calibration", request -> download(request, "room.json", bench.calibration()));
    routes.get("/api/model", request -> download(request, "adapted.model", bench.model()));
    routes.get("/report", this::report);
    routes.post("/api/settings", command(body -> bench.set(body, files::open)));
    routes.post("/api/light", command(body -> bench.light(body.flag("on"))));
    routes.post("/api/reset-peak", command(body -> bench.resetPeak()));
    routes.post("/api/cancel", command(body -> bench.cancel()));
    for (String action :
        List.of(
            LiveBench.CALIBRATE,
            LiveBench.ADAPT,
            LiveBench.TRAIN,
            LiveBench.TUNE,
            LiveBench.SEND)) {
      routes.post("/api/" + action, command(body -> start(action, body)));
    }
  }

  private void state(Context request) throws InterruptedException {
    String after = Objects.requireNonNullElse(request.queryParam("after"), "");
    answer(request, bench.state((long) Quantities.plain(after).orElse(-1), LONGEST_WAIT));
  }

  private void start(String action, Settings body) {
    if (!bench.start(action, body.has("text") ? body.text("text") : "")) {
      throw new ConflictResponse("the bench is busy; wait, or cancel what it is doing");
    }
  }

  private static Handler asset(String path) {
    try (InputStream stream =
        Objects.requireNonNull(BenchServer.class.getResourceAsStream(path), path)) {
      byte[] content = stream.readAllBytes();
      return request ->
          request
              .contentType(TYPES.get(path.substring(path.lastIndexOf('.') + 1)) + "; charset=utf-8")
              .result(content);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /**
   * Runs a command. The body must be JSON, which a form on another site cannot send; that backs up
   * the origin check.
   */
  private static Handler command(Consumer<Settings> action) {
    return request -> {
      if (!Objects.requireNonNullElse(request.contentType(), "").startsWith(JSON)) {
        throw new HttpResponseException(415, "send " + JSON);
      }
      // A body of no stated length is cut off too.
      byte[] body = request.bodyInputStream().readNBytes(MOST_REQUEST_BYTES + 1);
      if (body.length > MOST_REQUEST_BYTES) {
        throw new HttpResponseException(413, "a request may have " + MOST_REQUEST_BYTES + " bytes");
      }
      action.accept(Settings.json("request", body));
      answer(request, new Json());
    };
  }

  private synchronized void report(Context request) {
    List<String> names = request.queryParams("run");
    if (names.isEmpty() || names.size() > MOST_OVERLAID) {
      throw new InputException("choose from 1 to " + MOST_OVERLAID + " runs");
    }
    request
        .header(POLICY, "default-src 'none'; style-src 'unsafe-inline'; frame-ancestors 'none'")
        .contentType("text/html; charset=utf-8");
    request.result(
        Results.read(files.runs(names))
            .report()
            .toHtml(Progress.SILENT)
            .getBytes(StandardCharsets.UTF_8));
  }

  private static void download(Context request, String name, Optional<byte[]> content) {
    byte[] bytes = content.orElseThrow(() -> new NotFoundResponse("there is none yet"));
    request
        .header("Content-Disposition", "attachment; filename=" + name)
        .contentType("application/octet-stream")
        .result(bytes);
  }

  private static void answer(Context request, Json json) {
    request.contentType(JSON).result(json.toString());
  }

  private static void refuse(Context request, int status, @Nullable String reason) {
    answer(request.status(status), new Json().put("error", reason));
  }

  /** Switches the LED off, and stops the server. */
  @Override
  public void close() {
    bench.close();
    server.stop();
  }
}
