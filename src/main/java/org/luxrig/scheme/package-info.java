/** What every scheme is to the rest of luxrig, and the receivers that schemes share. */
package org.luxrig.scheme;
