/* The lightest cantilever of five hollow square sections that does not bend too far (Svanberg,
 * 1987). The best known weight is 1.33996.
 *
 *   cc beam.c -o beam
 *   lsgo run --bounds beam.csv --inequalities 1 -- ./beam
 */
#include <stdio.h>

int main(void) {
    const double load[5] = {61, 37, 19, 7, 1};
    for (;;) {
        double weight = 0, deflection = 0, side;
        for (int i = 0; i < 5; i++) {
            if (scanf("%lf", &side) != 1) return 0;
            weight += 0.0624 * side;
            deflection += load[i] / (side * side * side);
        }
        /* The value, and then the constraint, which holds at or below 0. */
        printf("%.17g %.17g\n", weight, deflection - 1);
        fflush(stdout);
    }
}
