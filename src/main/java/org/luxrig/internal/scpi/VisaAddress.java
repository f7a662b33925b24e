package org.luxrig.internal.scpi;

import java.io.IOException;
import java.net.InetAddress;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Locale;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.luxrig.InputException;

/** Where an instrument is, as a VISA resource string or as the path of a usbtmc device. */
record VisaAddress(String text, Opener opener) {
  private static final String HOST = "TCPIP\\d*::(\\[[^\\]]+\\]|[^:,\\s\\[]+)";
  private static final String PORT = "(\\d{1,5})";
  private static final String USB_ID = "::(0x[0-9a-f]{1,4}|\\d{1,5})";
  private static final Pattern SOCKET = pattern(HOST + "::" + PORT + "::SOCKET");
  private static final Pattern VXI11 =
      pattern(HOST + "(?:," + PORT + ")?(?:::((?:inst|gpib)\\d[\\d,]*))?(?:::INSTR)?");
  private static final Pattern USB =
      pattern("USB\\d*" + USB_ID + USB_ID + "(?:::(?!INSTR$)([^:]*))?(?:::\\d+)?(?:::INSTR)?");

  /** Connects to the instrument. */
  @FunctionalInterface
  interface Opener {
    Transport open(Duration timeout) throws IOException;
  }

  private static Pattern pattern(String form) {
    return Pattern.compile(form, Pattern.CASE_INSENSITIVE);
  }

  /** Reads an address, without looking up its host or touching any device. */
  static VisaAddress parse(String given) {
    String text = given.strip();
    return new VisaAddress(text, opener(text));
  }

  private static Opener opener(String text) {
    Matcher socket = SOCKET.matcher(text);
    if (socket.matches()) {
      int port = port(socket.group(2));
      return timeout -> new SocketTransport(InetAddress.getByName(socket.group(1)), port, timeout);
    }
    Matcher vxi11 = VXI11.matcher(text);
    if (vxi11.matches()) {
      int stated = vxi11.group(2) == null ? 0 : port(vxi11.group(2));
      String device = Objects.requireNonNullElse(vxi11.group(3), "inst0");
      return timeout -> {
        InetAddress host = InetAddress.getByName(vxi11.group(1));
        int port =
            stated > 0
                ? stated
                : Vxi11Transport.corePort(host, Vxi11Transport.PORTMAPPER_PORT, timeout);
        return new Vxi11Transport(host, port, device, timeout);
      };
    }
    Matcher usb = USB.matcher(text);
    if (usb.matches()) {
      String serial = Objects.requireNonNullElse(usb.group(3), "");
      return timeout ->
          new UsbtmcTransport(
              UsbtmcTransport.find(Path.of("/"), usbId(usb.group(1)), usbId(usb.group(2)), serial));
    }
    if (text.matches("/\\p{Graph}*usbtmc\\p{Graph}*")) {
      return timeout -> new UsbtmcTransport(Path.of(text));
    }
    String hislip = text.toLowerCase(Locale.ROOT).contains("hislip") ? "uses HiSLIP, which " : "";
    throw new InputException(
        ("'%s' %sis not an address that luxrig can reach; write TCPIP::HOST::PORT::SOCKET for raw"
                + " TCP, TCPIP::HOST::INSTR for VXI-11, or USB::VENDOR::PRODUCT::SERIAL::INSTR or"
                + " /dev/usbtmc0 for USB")
            .formatted(text, hislip));
  }

  private static int port(String digits) {
    int port = Integer.parseInt(digits);
    if (port < 1 || port > 0xFFFF) {
      throw new InputException(digits + " is not a port; give one from 1 to 65535");
    }
    return port;
  }

  private static int usbId(String text) {
    boolean hex = text.toLowerCase(Locale.ROOT).startsWith("0x");
    return hex ? Integer.parseInt(text.substring(2), 16) : Integer.parseInt(text);
  }
}
