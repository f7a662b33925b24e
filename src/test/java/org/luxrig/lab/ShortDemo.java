package org.luxrig.lab;

import static org.mockito.Mockito.mockStatic;

import java.util.List;
import java.util.function.Supplier;
import org.luxrig.run.StopRule;
import org.mockito.MockedStatic;
import org.mockito.stubbing.Answer;

/** Gives the demo a small budget, for which it has no flag. */
public final class ShortDemo {
  private ShortDemo() {}

  /** Runs an action in which the demo does all its stages, but counts one burst in each. */
  public static <T> T during(Supplier<T> action) {
    Answer<Object> shortened =
        call ->
            call.getArguments().length == 3 && call.getMethod().getName().equals("run")
                ? Demo.run(
                    List.of("virtual", "virtual-d1"),
                    new StopRule(1, 100),
                    call.getArgument(0),
                    call.getArgument(1),
                    call.getArgument(2))
                : call.callRealMethod();
    MockedStatic<Demo> demo = mockStatic(Demo.class, shortened);
    try (demo) {
      return action.get();
    }
  }
}
