package choices

import (
	"context"
	"slices"
	"strings"

	"laris/sim"
	"laris/ui/internal/canvas"
	"laris/ui/internal/drive"
	"laris/ui/internal/pane"
	"laris/ui/internal/phrase"
)

func (p *Pane) variantsCommand() pane.Command {
	return pane.Command{
		Keys: []string{"v"}, Name: "variants", Group: drive.Group,
		Help: "take the selected choice in another order, or with other values",
		Applies: func(h pane.Host) bool {
			_, ok := h.Session().Now.Model.(sim.Varied)
			return ok
		},
		Run: p.pickVariant,
	}
}

const (
	mostVariants = 1000 // are listed; others can be typed
	shortList    = 6
)

func (p *Pane) pickVariant(h pane.Host) {
	now := h.Session().Now
	e, _ := p.selected(h)
	if e.choice == nil {
		pane.Sayf(h, "select a choice first")
		return
	}
	variants := []sim.Choice{e.choice}
	list := func(ctx context.Context, _ func(string)) error {
		for variant, err := range now.Model.(sim.Varied).Variants(ctx, now.State, e.choice) {
			if err != nil {
				return err
			}
			if len(variants) == mostVariants {
				return sim.Limitf(sim.Pos{}, "only the first %d are listed", mostVariants)
			}
			variants = append(variants, variant)
		}
		return nil
	}
	h.Start(pane.Job{Name: "listing the variants", Work: list, Done: func(err error) {
		if err == nil && len(variants) == 1 {
			pane.Sayf(h, "%s can be taken in one way only", e.choice)
		} else {
			h.Pick(variantMenu(h, variants, err))
		}
	}})
}

func variantMenu(h pane.Host, variants []sim.Choice, incomplete error) pane.Menu {
	var shown effect
	menu := pane.Menu{Title: "Take it in which way?"}
	if incomplete != nil {
		menu.Text = "There are more: " + phrase.Problem(incomplete)
	}
	for _, variant := range variants {
		menu.Items = append(menu.Items, pane.Item{
			Label:   departure(variant.String(), variants[0].String()),
			Run:     func() { drive.Take(h, variant) },
			Preview: func(c canvas.Canvas) { shown.draw(h, c, variant) },
		})
	}
	menu.Items[0].Detail = "as selected"
	example := variants[min(1, len(variants)-1)].String()
	row := len(menu.Items)
	if row > shortList {
		row = 1 // where a long list does not hide it
	}
	menu.Items = slices.Insert(menu.Items, row, pane.Item{Label: "type it…", Run: func() { compose(h, example) }})
	return menu
}

// departure returns a variant without the values that it shares with the selected choice.
func departure(variant, standard string) string {
	items, shared := strings.Split(variant, ", "), strings.Split(standard, ", ")
	own := slices.DeleteFunc(slices.Clone(items), func(item string) bool { return slices.Contains(shared, item) })
	if len(own) == 0 || len(own) == len(items) || len(items) != len(shared) || strings.ContainsAny(variant, "({[") {
		return variant
	}
	return "… " + strings.Join(own, ", ")
}
