package org.luxrig.format;

import java.nio.file.Path;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.Optional;

/** The two files of a SigMF recording, which differ only in their extension. */
record SigmfPair(Path meta, Path data) {
  /** The pair that a file belongs to, if it is named as one of them. */
  static Optional<SigmfPair> of(Path file) {
    String name = String.valueOf(file.getFileName());
    if (!name.matches("(?is).*\\.sigmf-(meta|data)")) {
      return Optional.empty();
    }
    String stem = name.substring(0, name.length() - "meta".length());
    boolean capitals = name.endsWith("A");
    return Optional.of(
        new SigmfPair(
            file.resolveSibling(stem + (capitals ? "META" : "meta")),
            file.resolveSibling(stem + (capitals ? "DATA" : "data"))));
  }

  static MessageDigest sha512() {
    try {
      return MessageDigest.getInstance("SHA-512");
    } catch (NoSuchAlgorithmException e) {
      throw new IllegalStateException(e);
    }
  }
}
