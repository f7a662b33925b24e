/** The interfaces of schemes and receivers, and the receivers that several schemes share. */
package org.luxrig.scheme;
