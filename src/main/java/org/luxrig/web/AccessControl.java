package org.luxrig.web;

import io.javalin.http.Context;
import io.javalin.http.ForbiddenResponse;
import io.javalin.http.UnauthorizedResponse;
import java.io.IOException;
import java.net.Inet6Address;
import java.net.InetAddress;
import java.net.NetworkInterface;
import java.nio.charset.StandardCharsets;
import java.security.MessageDigest;
import java.security.SecureRandom;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.HexFormat;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.luxrig.InputException;

/**
 * Checks the host, origin and token of each request. A page of another site can make a browser send
 * requests here, either from its own origin or, by DNS rebinding, under its own host name. Both are
 * refused.
 */
final class AccessControl {
  private static final String COOKIE = "luxrig-token";
  private static final int SHORTEST_TOKEN = 16;

  private final Set<String> hosts = new HashSet<>(List.of("localhost", "127.0.0.1", "[::1]"));
  private final @Nullable String token;

  /**
   * Prepares for an address to listen on.
   *
   * @param names under which browsers may reach it, besides this machine's own
   * @param given a token, or null to need none on loopback and to make one elsewhere
   */
  AccessControl(InetAddress address, List<String> names, @Nullable String given) {
    if (given != null && !given.matches("[\\w.~-]{" + SHORTEST_TOKEN + ",}")) {
      throw new InputException(
          "the token must have "
              + SHORTEST_TOKEN
              + " or more letters, digits or dashes; leave it out to have one made");
    }
    token = given != null || address.isLoopbackAddress() ? given : fresh();
    names.forEach(name -> hosts.add(name.toLowerCase(Locale.ROOT)));
    if (!address.isLoopbackAddress()) {
      hosts.addAll(ownNames());
    }
  }

  private static String fresh() {
    byte[] secret = new byte[SHORTEST_TOKEN];
    new SecureRandom().nextBytes(secret);
    return HexFormat.of().formatHex(secret);
  }

  /** This machine's addresses and names, those that another machine is likeliest to use first. */
  static List<String> ownNames() {
    List<String> names = new ArrayList<>();
    try {
      NetworkInterface.networkInterfaces()
          .flatMap(NetworkInterface::inetAddresses)
          .filter(address -> !address.isLoopbackAddress())
          .sorted(Comparator.comparing(address -> address instanceof Inet6Address))
          .map(AccessControl::inUrl)
          .forEach(names::add);
      String name = InetAddress.getLocalHost().getHostName().toLowerCase(Locale.ROOT);
      names.addAll(List.of(name, name + ".local"));
    } catch (IOException nameless) {
      // It can still be reached by the addresses that were found.
    }
    return names;
  }

  static String inUrl(InetAddress address) {
    String text = address.getHostAddress().replaceFirst("%.*", "");
    return address instanceof Inet6Address
        ? "[" + text.replaceFirst("(^|:)(0(:|$)){2,}", "::") + "]"
        : text;
  }

  Optional<String> token() {
    return Optional.ofNullable(token);
  }

  void check(Context request) {
    String host = Objects.requireNonNullElse(request.header("Host"), "").toLowerCase(Locale.ROOT);
    if (!hosts.contains(host.replaceFirst(":\\d+$", ""))) {
      throw new ForbiddenResponse(
          "this bench is not known by that name; use the address that luxrig printed, or start it"
              + " with --allow-host");
    }
    String origin = request.header("Origin");
    boolean foreignOrigin =
        origin != null
            && !origin.equalsIgnoreCase("http://" + host)
            && !origin.equalsIgnoreCase("https://" + host);
    String site = Objects.requireNonNullElse(request.header("Sec-Fetch-Site"), "none");
    if (foreignOrigin || (site.endsWith("-site") && !request.path().equals("/"))) {
      throw new ForbiddenResponse("this bench answers only its own page");
    }
    if (token == null) {
      return;
    }
    // Cookies are shared between ports, so each bench on a machine needs its own cookie name.
    String cookie = COOKIE + "-" + request.req().getLocalPort();
    if (request.path().equals("/") && matches(request.queryParam("token"), "")) {
      request.header("Set-Cookie", cookie + "=" + token + "; Path=/; HttpOnly; SameSite=Strict");
    } else if (!matches(request.cookie(cookie), "")
        && !matches(request.header("Authorization"), "Bearer ")) {
      throw new UnauthorizedResponse(
          "this bench needs its token; open the whole address that luxrig printed");
    }
  }

  private boolean matches(@Nullable String offered, String prefix) {
    return offered != null
        && MessageDigest.isEqual(
            offered.getBytes(StandardCharsets.UTF_8),
            (prefix + token).getBytes(StandardCharsets.UTF_8));
  }
}
