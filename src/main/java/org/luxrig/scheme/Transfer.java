package org.luxrig.scheme;

import java.util.List;
import java.util.function.UnaryOperator;
import org.luxrig.signal.Fir;

/**
 * What a receiver may learn a new room from.
 *
 * @param captured frames from the room
 * @param fitted the link as fitted to them, from which any number more can be simulated
 * @param front what all frames pass through on their way to the network
 * @param response the response that they have behind it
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
