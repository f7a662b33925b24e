package org.luxrig.scheme;

import java.util.List;
import java.util.function.UnaryOperator;
import org.luxrig.signal.Fir;

/**
 * The data for transfer learning: what a receiver may learn a new room from.
 *
 * @param captured training frames from the room
 * @param fitted the link as fitted to them, on which more frames can be simulated
 * @param front the filter that all frames pass through before the network
 * @param response the overall response after that filter
 * @param maySolve whether layers may be solved in closed form before gradient descent begins
 */
public record Transfer(
    List<KnownFrames> captured,
    LinkModel fitted,
    UnaryOperator<Frames> front,
    Fir response,
    Job job,
    boolean maySolve) {
  /** A transfer that may solve layers. */
  public Transfer(
      List<KnownFrames> captured,
      LinkModel fitted,
      UnaryOperator<Frames> front,
      Fir response,
      Job job) {
    this(captured, fitted, front, response, job, true);
  }
}
