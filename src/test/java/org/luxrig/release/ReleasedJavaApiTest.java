package org.luxrig.release;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import javax.tools.ToolProvider;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.luxrig.Progress;

class ReleasedJavaApiTest {
  @TempDir Path folder;

  @Test
  void everyReleasedTypeAndMemberIsStillCompatible() throws Exception {
    Path classes =
        Path.of(Progress.class.getProtectionDomain().getCodeSource().getLocation().toURI());

    JavaApi.of(classes, Progress.class.getClassLoader()).check("java-api.txt");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          public class A {}                    | class A {}                                | removed or changed
          public class A {}                    | protected class A {}                      | no longer public
          public class A {}                    | public final class A {}                   | no longer extendable
          public class A {}                    | public abstract class A {}                | no longer concrete
          public static class A {}             | public class A {}                         | no longer static
          public class A implements Cloneable {} | public class A {}                       | extends Cloneable
          public interface A {}                | public interface A { void f(); }          | have to supply
          public interface A {}                | public interface A extends Runnable {}    | have to supply
          public abstract class A {}           | public abstract class A { protected abstract void f(); } | have to supply
          public abstract class A {}           | public abstract class A { abstract void f(); } | no longer extendable
          public interface A { default void f() {} } | public interface A { void f(); }    | no longer concrete
          public enum A { X, Y }               | public enum A { X }                       | A#Y
          public record A(int x) {}            | public record A(int x, int y) {}          | A#new(int)
          protected void f() {}                | void f() {}                               | removed or changed
          public void f() {}                   | protected void f() {}                     | no longer public
          public void f() {}                   | public final void f() {}                  | no longer overridable
          public void f() {}                   | public static void f() {}                 | no longer instance
          public void f() {}                   | public void f() throws Exception {}       | removed or changed
          public void f(int x) {}              | public void f(long x) {}                  | f(int)
          public void f(int... x) {}           | public void f(int[] x) {}                 | no longer varargs
          public void f(List<Long> x) {}       | public void f(List<Byte> x) {}            | List<Long>
          public native List<Long> f();        | public native List<Byte> f();             | List<Long>
          public List<Long> x;                 | public List<Byte> x;                      | List<Long>
          public int x;                        | public final int x = 0;                   | no longer writable
          public static final int X = 1;       | public static final int X = 2;            | no longer value=1
          """)
  void findsAnIncompatibleChange(String before, String after, String message) throws Exception {
    assertThat(compiled(after).incompatibilities(compiled(before).lines()))
        .anyMatch(found -> found.contains(message));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          public interface A {}                | public interface A { default void f() {} } public interface B { void f(); }
          public interface A { void f(); }     | public interface A { default void f() {} }
          public enum A { X }                  | public enum A { W {}, X }
          public record A(int x) {}            | public record A(int x, int y) { public A(int x) { this(x, 0); } }
          public class A { public void f() {} } | class B { public void f() {} } public class A extends B {}
          protected final void f() {}          | public void f() {}
          public static final int X = "a".length(); | public static final int X = "ab".length();
          """)
  void allowsACompatibleChange(String before, String after) throws Exception {
    assertThat(compiled(after).incompatibilities(compiled(before).lines())).isEmpty();
  }

  @Test
  void extendingARecordOnlyAddsLines() throws Exception {
    Path file = Files.writeString(folder.resolve("record.txt"), "b | x\n");
    ReleaseRecord grown = new ReleaseRecord();
    grown.add("a");
    grown.add("b", List.of("x", "y"));

    grown.check(file, false);
    assertThat(Files.readAllLines(file)).containsExactly("b | x");
    grown.check(file, true);
    assertThatThrownBy(() -> new ReleaseRecord().check(file, true))
        .hasMessageContaining("removed or changed: a");

    assertThat(Files.readAllLines(file)).containsExactly("a", "b | x", "b | x y");
  }

  /** The API of a class with these members. */
  private ReleaseRecord compiled(String members) throws Exception {
    Path classes = Files.createTempDirectory(folder, "classes");
    Path source =
        Files.writeString(
            classes.resolve("Example.java"),
            "package org.luxrig.example; import java.util.List; public class Example { %s }"
                .formatted(members));
    String[] arguments = {
      "-proc:none", "-cp", classes.toString(), "-d", classes.toString(), source.toString()
    };
    assertThat(ToolProvider.getSystemJavaCompiler().run(null, null, null, arguments)).isZero();
    try (URLClassLoader loader = new URLClassLoader(new URL[] {classes.toUri().toURL()})) {
      return JavaApi.of(classes, loader);
    }
  }
}
