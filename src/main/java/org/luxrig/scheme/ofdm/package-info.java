/** Optical OFDM, O-OFDMNet (Luong et al. 2022), and the PAM that they are compared with. */
package org.luxrig.scheme.ofdm;
