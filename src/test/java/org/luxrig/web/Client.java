package org.luxrig.web;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.Socket;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.charset.StandardCharsets;
import java.util.function.Predicate;
import org.luxrig.Bed;

/** Talks to a bench as a page or a script would. */
record Client(URI base) {
  private static final HttpClient HTTP =
      HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build();

  Client(BenchServer server) {
    this(URI.create(server.url()).resolve("/"));
  }

  HttpResponse<String> get(String path) {
    return HTTP.sendAsync(
            HttpRequest.newBuilder(base.resolve(path)).build(),
            HttpResponse.BodyHandlers.ofString())
        .join();
  }

  /** Posts JSON that is written with apostrophes. */
  HttpResponse<String> post(String route, String json) {
    HttpRequest request =
        HttpRequest.newBuilder(base.resolve("api/" + route))
            .header("Content-Type", "application/json")
            .POST(HttpRequest.BodyPublishers.ofString(json.replace('\'', '"')))
            .build();
    return HTTP.sendAsync(request, HttpResponse.BodyHandlers.ofString()).join();
  }

  JsonNode state(long after) {
    try {
      return new ObjectMapper().readTree(get("api/state?after=" + after).body());
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  JsonNode await(Predicate<JsonNode> wanted) {
    long began = System.nanoTime();
    JsonNode state = state(-1);
    while (!wanted.test(state)) {
      assertThat((System.nanoTime() - began) / 1e9)
          .as(
              "seconds waited, at %s: %s %s",
              state.get("status"), state.get("problem"), state.get("notice"))
          .isLessThan(Bed.HANG_SECONDS);
      assertThat(state.get("status").asText())
          .as(state.path("problem").asText())
          .isNotEqualTo("failed");
      state = state(state.get("sequence").asLong());
    }
    return state;
  }

  JsonNode await(String status) {
    return await(state -> state.get("status").asText().equals(status));
  }

  /**
   * Writes a request just as it is given, with lines parted by bars, and leaves the answer unread.
   */
  Socket open(String request) throws IOException {
    Socket socket = new Socket(base.getHost(), base.getPort());
    socket
        .getOutputStream()
        .write(
            request
                .replace("|", "\r\n")
                .replace("SELF", base.getAuthority())
                .getBytes(StandardCharsets.UTF_8));
    return socket;
  }

  int status(String request) throws IOException {
    try (Socket socket = open(request)) {
      return Integer.parseInt(
          new String(socket.getInputStream().readNBytes(12), StandardCharsets.UTF_8).substring(9));
    }
  }
}
