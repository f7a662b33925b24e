package org.luxrig.lab;

import static org.mockito.Mockito.mockStatic;

import java.util.List;
import java.util.function.Supplier;
import org.luxrig.adapt.Adaptation;
import org.luxrig.adapt.Method;
import org.luxrig.run.StopRule;
import org.mockito.MockedStatic;
import org.mockito.stubbing.Answer;

/** Gives the demo a small budget, for which it has no flag. */
public final class ShortDemo {
  private ShortDemo() {}

  /**
   * Runs an action in which the demo does all its stages on one rig, and counts one burst in each.
   * An MMSE adapter stands in for transfer learning, which would take most of the time.
   */
  @SuppressWarnings("try") // The mocks act for as long as they are open.
  public static <T> T during(String rig, Supplier<T> action) {
    Answer<Object> shortened =
        call ->
            call.getArguments().length == 3 && call.getMethod().getName().equals("run")
                ? Demo.run(
                    List.of(rig, rig),
                    new StopRule(1, 100),
                    call.getArgument(0),
                    call.getArgument(1),
                    call.getArgument(2))
                : call.callRealMethod();
    Answer<Object> withoutTransfer =
        call ->
            call.getMethod().getName().equals("of") && call.getArgument(2) == Method.TRANSFER
                ? Adaptation.of(
                    call.getArgument(0), call.getArgument(1), Method.MMSE, call.getArgument(3))
                : call.callRealMethod();
    try (MockedStatic<Demo> demo = mockStatic(Demo.class, shortened);
        MockedStatic<Adaptation> adaptation = mockStatic(Adaptation.class, withoutTransfer)) {
      return action.get();
    }
  }
}
