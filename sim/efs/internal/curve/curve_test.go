package curve

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/google/go-cmp/cmp"
)

func TestCombiningFillsGapsCopiesTailsAndJoins(t *testing.T) {
	got, err := Combine(Graph{step(10, 20, 1), step(20, 30, 2)}, '+', Graph{step(0, 20, 2), step(20, 50, 1)})
	if diff := cmp.Diff(Graph{step(0, 30, 3), step(30, 50, 1)}, got); err != nil || diff != "" {
		t.Error(err, diff)
	}
	if got.At(50) != 1 || got.At(50.1) != 0 || got.At(-1) != 0 {
		t.Error("only the last piece includes its end, and the value is 0 outside")
	}
}

func randomSteps(rng *rand.Rand, width float64, value func() float64) (g Graph) {
	for start := 0.0; start < Infinity; {
		end := start + math.Round(width*(0.1+rng.Float64()))
		if rng.IntN(5) == 0 {
			end = Infinity
		}
		g, start = append(g, step(start, end, value())), end
	}
	return g
}

// A train that is on a curve and brakes, in small steps, passes the target at its speed.
func TestABrakingCurveAgreesWithIntegration(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 4))
	for range 50 {
		var s Surface
		for _, p := range randomSteps(rng, 800, rng.Float64) {
			s = append(s, Strip{p.Interval, randomSteps(rng, 60, func() float64 { return 0.4 + rng.Float64() })})
		}
		place, speed := 500+2000*rng.Float64(), 20+80*rng.Float64()
		g, err := ToTarget(s, place, speed, 0)
		if err != nil {
			t.Fatal(err)
		}
		const stride = 0.05
		v := g.At(0) / kmhPerMS
		for x := 0.0; x < place; x += stride {
			v = math.Sqrt(v*v - 2*s.At(x, v*kmhPerMS)*stride)
		}
		if found, _ := g.DistanceFor(speed); math.Abs(v*kmhPerMS-speed) > 0.2 || math.Abs(found-place) > 0.1 {
			t.Errorf("to %.0f m at %.1f km/h: arrives at %.1f km/h, and has the speed at %.1f m", place, speed, v*kmhPerMS, found)
		}
	}
}

func TestAProfileKeepsToItsRestrictions(t *testing.T) {
	rng := rand.New(rand.NewPCG(5, 6))
	for range 50 {
		restrictions := randomSteps(rng, 900, func() float64 { return float64(10 * rng.IntN(16)) })
		g, err := Profile(restrictions, AlongY(Constant(0.8)))
		if err != nil {
			t.Fatal(err)
		}
		for x := 0.5; x < min(g[len(g)-1].End, 9000)-1; x += 7 {
			v, ahead := g.At(x)/kmhPerMS, g.At(x+1)/kmhPerMS
			if g.At(x) > restrictions.At(x)+0.05 || v*v-ahead*ahead > 2*0.8+1 {
				t.Fatalf("at %.0f m the profile has %.1f km/h, under %v", x, g.At(x), restrictions)
			}
		}
	}
}
