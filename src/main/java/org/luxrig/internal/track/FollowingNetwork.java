package org.luxrig.internal.track;

import org.luxrig.scheme.LinkModel;
import org.luxrig.scheme.Receiver;

/** A learned scheme whose network can follow a link more closely than by an MMSE adapter alone. */
public interface FollowingNetwork {
  /** The network behind an adapter for a link, with its last layer solved for that link. */
  Receiver solvedFor(LinkModel link);
}
