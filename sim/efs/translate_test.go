package efs_test

import (
	"strings"
	"testing"

	"laris/sim"
	"laris/sim/efs"
	"laris/sim/internal/simtest"
)

func translation(sourceText string, statements ...string) string {
	return tag("TranslationDictionary", "", tag("Folders", "", tag("Folder", "", tag("Translations", "", tag("Translation", "",
		tag("SourceTexts", "", sourceText), tag("SubSteps", "", tag("SubStep", `SkipEngine="TRUE"`, actions(statements...))))))))
}

func described(attrs, description string, content ...string) string {
	return tag("Step", attrs, append(content, texts("Description", description))...)
}

func dbFields(pairs string) (xml string) {
	for pair := range strings.FieldsSeq(pairs) {
		name, value, _ := strings.Cut(pair, "=")
		xml += tag("DBField", attr("Value", value), texts("Variable", name))
	}
	return tag("Fields", "", xml)
}

func enumeration(name string, values ...string) string {
	return tag("Enumerations", "", tag("Enum", attr("Name", name)+attr("Default", values[0]), tag("Values", "", declared("EnumValue", "A", "B", values...))))
}

var translated = namespace("Default", types, enumeration("LevelEnum", "L0", "L1"), enumeration("ModeEnum", "NP", "SB", "FS"),
	enumeration("Level", "L0", "L1"), logger,
	variables("level:LevelEnum", "old:Level", "mode:ModeEnum=ModeEnum.FS", "out:ModeEnum", "lrbg:Integer", "dir:Integer", "rbc:String", "at:Double", "m:Messages.EUROBALISE.Message=EMPTY")) +
	namespace("OdometryInterface", procedure("UpdateDistance", "d:Double", always("R", "at <- d"))) +
	namespace("Messages",
		namespace("EUROBALISE", structure("Message", "Q:Small Sequence1:Packets"), collection("Packets", "Slot", 9), structure("Slot", "TRACK_TO_TRAIN:PACKET.Message=EMPTY")),
		namespace("PACKET", structure("Message", "LINK:LINK.Message=EMPTY"), namespace("LINK",
			structure("Message", "NID_PACKET:Integer=5 ABSENT:Integer N_ITER:Integer Sequence1:Links N_ITER_0:Integer"), collection("Links", "Link", 9), structure("Link", "D:Real"))))

func settled(t *testing.T, dialect string, content ...string) (sim.Model, sim.State) {
	t.Helper()
	r := request(dialect, append(content, translated)...)
	r.Settings = append(r.Settings, sim.Setting{Name: "frame", Value: "Frame"})
	m := simtest.Load(t, efs.Language, r)
	s := m.Initial()
	for c, more := sim.Pending(m, s); more; c, more = sim.Pending(m, s) {
		s, _ = play(t, m, s, c.String())
	}
	return m, s
}

func TestTranslationsAreMatched(t *testing.T) {
	stored := tag("SubSteps", "", tag("SubStep", "", actions(logs("9"))))
	m, s := settled(t, "2016",
		translation(`<SourceText Name="Opens the desk"/>`, logs("1")),
		translation(`<SourceText Name="Opens the desk"><Comments><SourceTextComment Name="twice"/></Comments></SourceText>`, logs("2")),
		translation(`<SourceText Name="^Opens .*" RegularExpression="TRUE"/>`, logs("3")),
		test("", described("", "Opens, the desk!", stored), described("", "Opens the desk", texts("Comment", "twice")),
			described("", "Opens a door"), described("", "opens the desk", stored), described(`TranslationRequired="FALSE"`, "Opens the desk", stored)))
	wantValues(t, m, s, "log = 1239")
}

func TestPlaceholdersAreFilledIn(t *testing.T) {
	message := tag("Messsages", "", tag("DBMessage", `MessageType="EUROBALISE"`, dbFields("Q=9"), tag("Packets", "",
		tag("DBPacket", "", dbFields("NID_PACKET=5 N_ITER=2 D=30 D=101b N_ITER=4")), tag("DBPacket", "", dbFields("NID_PACKET=255")))))
	m, s := settled(t, "2016",
		translation(`<SourceText Name="Set up"/>`, "level <- %Level", "mode <- %Mode", "out <- %Step_ModeIN", "lrbg <- %NID_LRBG", "dir <- %Q_DIRLRBG", "rbc <- '%RBC_ID'"),
		translation(`<SourceText Name="Balise"/>`, "m <- %Step_Messages_0"),
		test(`Level="L1, invalid" Mode="No Power" NID_LRBG="5767168 d (NID_C=352)" Q_DIRLRBG="10 b" RBC_ID="1515"`,
			described(`ModeIN="FS" ModeOUT="SB"`, "Set up"), described(`Distance="250"`, "Balise", message)))
	wantValues(t, m, s, "level = L1", "mode = NP", "out = SB", "lrbg = 5767168", "dir = 2", "rbc = 1515", "at = 250.0", "m.Q = Top",
		"m.Sequence1[0].TRACK_TO_TRAIN.LINK = Message{NID_PACKET => 5, ABSENT => 0, N_ITER => 2, Sequence1 => [Link{D => 30.0}, Link{D => 5.0}], N_ITER_0 => 4}")
	if s.Time() != 2 {
		t.Errorf("%d cycles, want one for the new distance and the last one", s.Time())
	}
}

func TestStoredSubStepsRunIn2013(t *testing.T) {
	m, s := settled(t, "2013", translation(`<SourceText Name="Go"/>`, logs("1"), "old <- %Level"),
		test(`Level="1 (Level 1)"`, described("", "Go", tag("SubSteps", "", tag("SubStep", "", actions(logs("9"))))), described("", "Go")))
	wantValues(t, m, s, "log = 91", "old = L1")
}
