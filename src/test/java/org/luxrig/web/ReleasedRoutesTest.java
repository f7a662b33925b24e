package org.luxrig.web;

import io.javalin.Javalin;
import java.lang.reflect.Field;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.luxrig.Bed;
import org.luxrig.lab.Setup;
import org.luxrig.release.ReleaseRecord;

class ReleasedRoutesTest {
  @Test
  void everyReleasedRouteIsStillServed(@TempDir Path folder) throws Exception {
    ReleaseRecord routes = new ReleaseRecord();
    BenchServer.Options options = new BenchServer.Options("127.0.0.1", 0, List.of(), null, folder);
    try (BenchServer server =
        new BenchServer("virtual", Setup.open("ook:line=4b6b", null), options, Bed.job(1))) {
      javalinOf(server).unsafe.internalRouter.allHttpHandlers().stream()
          .map(handler -> handler.endpoint)
          .filter(endpoint -> endpoint.method.isHttpMethod())
          // A path with a dot is one of the page's own files, which may change with the page.
          .filter(endpoint -> !endpoint.path.contains("."))
          .forEach(endpoint -> routes.add(endpoint.method.name() + " " + endpoint.path));
    }

    routes.check("bench-routes.txt");
  }

  private static Javalin javalinOf(BenchServer server) throws IllegalAccessException {
    Field field =
        Stream.of(BenchServer.class.getDeclaredFields())
            .filter(candidate -> candidate.getType() == Javalin.class)
            .findFirst()
            .orElseThrow();
    field.setAccessible(true);
    return (Javalin) field.get(server);
  }
}
