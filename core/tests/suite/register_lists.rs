//! Vendors' register lists: what is understood, what is asked, and what is refused.

use plantroom_core::bus::import::{
    Answers, FactorUse, Meaning, Note, Numbering, Preview, Question, RegisterList,
};
use plantroom_core::bus::{NumberType, Order};

fn preview_with(csv: &str, answer: impl FnOnce(&mut Answers)) -> Preview {
    let mut answers = Answers::new(Numbering::ZeroBased);
    answer(&mut answers);
    RegisterList::parse_any(csv).unwrap().preview(&answers, Default::default())
}

fn preview(csv: &str) -> Preview {
    preview_with(csv, |_| {})
}

/// Each row's entry without quotes, or its fault.
fn rows(preview: &Preview) -> Vec<String> {
    let mut rows = Vec::new();
    for row in &preview.rows {
        rows.push(match &row.entry {
            Ok(entry) => format!("{} {}", entry.name, entry.to_toml()).replace('"', ""),
            Err(error) => error.to_string(),
        });
    }
    rows
}

#[track_caller]
fn assert_last_rows(cases: &[(&str, &str)]) {
    for (csv, wanted) in cases {
        let last = rows(&preview(csv)).pop().unwrap();
        assert!(last.contains(wanted), "{csv}\ngave {last}");
    }
}

#[test]
fn the_headings_of_six_languages_give_the_same_entry() {
    for (header, access) in [
        ("Modbus address;Name;Data type;Scale;Unit;Access", "R/W"),
        ("Adresse;Bezeichnung;Datentyp;Faktor;Einheit;Zugriff", "Lesen/Schreiben"),
        ("Adresse Modbus;Désignation;Type de données;Échelle;Unité;Accès", "L/E"),
        ("Adress;Benämning;Datatyp;Skalning;Enhet;Åtkomst", "Läs/skriv"),
        ("Dirección;Nombre;Tipo de dato;Escala;Unidad;Acceso", "Lectura/Escritura"),
        ("Adres rejestru;Nazwa;Typ danych;Mnożnik;Jednostka;Dostęp", "Odczyt/zapis"),
        ("Adresse / Address;Name;Typ;Faktor;Einheit / Unit;R/W", "rw"),
    ] {
        let preview = preview(&format!("Unit 7\n{header}\n7;Flow;S16;0,1;°C;{access}\n"));
        let entry = "Flow { table = holding, address = 7, type = int16, scale = 0.1, unit = °C, access = write }";
        assert_eq!(rows(&preview), [entry], "{header}");
        assert_eq!(preview.unused(), [""; 0], "{header}");
    }
}

#[test]
fn a_scale_that_can_only_be_read_one_way_needs_no_question() {
    assert_last_rows(&[
        ("Address,Scale\n1,/10", "scale = 0.1 }"),
        ("Address,Scale\n1,1/100", "scale = 0.01 }"),
        ("Address,Scale\n1,10^-3", "scale = 0.001 }"),
        ("Address,Scale\n1,1e-2", "scale = 0.01 }"),
        ("Address,Multiplier\n1,10", "scale = 10.0 }"),
        ("Address,Division factor\n1,10", "scale = 0.1 }"),
        ("Address,Resolution\n1,0.5 K", "scale = 0.5, unit = K }"),
        ("Address,Unit\n1,0.1V", "scale = 0.1, unit = V }"),
        ("Address;Unit\n1;1/10 °C", "scale = 0.1, unit = °C }"),
        ("Address,Unit\n1,bar/100", "scale = 0.01, unit = bar }"),
        ("Address,Unit,Scale\n1,0.1 V,0.1", "scale = 0.1, unit = V }"),
        ("Address,Unit,Scale\n1,0.1 V,0.5", "two scales"),
        ("Address,Unit\n1,1/min", "uint16, unit = 1/min }"),
        ("Address,Unit\n1,on/off", "uint16, unit = on/off }"),
        ("Address,Unit\n1,0/1", "uint16, unit = 0/1 }"),
        ("Address,Unit\n1,0-10 V", "uint16, unit = 0-10 V }"),
        ("Address;Divisor\n1;100\n2;1.000", "could mean 1000"),
        ("Address,Scale\n1,0", "cannot be 0"),
        ("Address,Scale\n1,/0", "cannot be 0"),
    ]);
}

#[test]
fn one_whole_factor_puts_all_the_columns_factors_in_doubt() {
    let csv = "Address,Name,Gain\n1,Volts,10\n2,Watts,0.1\n3,State,1\n4,Hertz,/100";
    let open = preview(csv);
    assert_eq!(open.questions(), [Question::Factor { heading: "Gain".to_owned() }]);
    assert_eq!(open.entries().count(), 2);
    let scales = |factor| {
        let answered = preview_with(csv, |answers| answers.factor = Some(factor));
        answered.entries().map(|entry| entry.scale).collect::<Vec<_>>()
    };
    assert_eq!(scales(FactorUse::Divide), [0.1, 10.0, 1.0, 0.01]);
    assert_eq!(scales(FactorUse::Multiply), [10.0, 0.1, 1.0, 0.01]);
    for csv in ["Address,Scale\n1,x10", "Address,Unit\n1,°C x10"] {
        assert!(matches!(preview(csv).questions()[..], [Question::Factor { .. }]), "{csv}");
    }
}

#[test]
fn a_negative_factor_may_be_a_power_of_ten() {
    let csv = "Address,Scale\n1,-2\n2,0\n3,1";
    assert!(matches!(preview(csv).questions()[..], [Question::Exponent { column: 1, .. }]));
    assert_eq!(preview(csv).entries().count(), 0);
    let told = preview_with(csv, |answers| answers.set_meaning(1, Meaning::Exponent));
    assert_eq!(told.entries().map(|entry| entry.scale).collect::<Vec<_>>(), [0.01, 1.0, 10.0]);
}

#[test]
fn an_open_factor_gives_a_reading_both_ways() {
    let list = RegisterList::parse("Address,Name,Gain,Unit\n1,State,1,\n2,Volts,10,V").unwrap();
    let open = list.open_factors(&Answers::new(Numbering::ZeroBased));
    assert_eq!(open.len(), 1);
    assert_eq!(open[0].multiplied.reading(&[2301], Order::Abcd), "23010 V");
    assert_eq!(open[0].divided.reading(&[2301], Order::Abcd), "230.1 V");
}

#[test]
fn decimals_of_a_whole_number_with_no_scale_are_asked_about() {
    let csv = "Address,Type,Decimals\n1,float,3\n3,int16,1";
    assert!(matches!(preview(csv).questions()[..], [Question::Decimals { column: 2, .. }]));
    let implied = preview_with(csv, |answers| answers.set_meaning(2, Meaning::ImpliedDecimals));
    assert_eq!(implied.entries().map(|entry| entry.scale).collect::<Vec<_>>(), [1.0, 0.1]);
}

#[test]
fn addresses_are_read_in_each_notation() {
    assert_last_rows(&[
        ("Address,Type\n20-21,uint32", "address = 20, type = uint32"),
        ("Address,Type\n20..21,signed", "address = 20, type = int32"),
        ("Address,Type\n20-23,uint32", "the length 4 does not fit"),
        ("Address,Type\n0x10~0x17,ASCII", "address = 16, type = text, length = 8"),
        ("Address,Name\n3x0012,A", "table = input, address = 12"),
        ("Address,Name\n100 (0x64),A", "address = 100"),
        ("Address,Name\n000A,A\n0010,B", "address = 16"),
        ("Address,Name\nA1,A\n10,B", "may be decimal or hexadecimal"),
        ("Address,Name\n5.3,A\n5.0,B", "address = 5, type = uint16, bit = 0"),
        ("Address,Bit,Type\n5,16,int16", "`16` is not a bit"),
        ("Address;Name\n40.001;A", "not an address"),
        ("Address,Type\n65535,float", "past address 65535"),
        ("Offset,Name\n4,A", "address = 4, type = uint16 }"),
        ("Address,Offset\n100,0\n101,1", "address = 101, type = uint16 }"),
        ("Address,Offset\n100,0\n101,-40", "offset = -40.0"),
        ("ID,Name,Adresa\n1,A,300", "no column is known to hold the addresses"),
        ("#,Address,Name\n1,9,A", "address = 9"),
        ("Modbus address;1\n\nName;ID;Size\nA;9;u32", "address = 9, type = uint32"),
    ]);
}

#[test]
fn a_numbering_that_does_not_fit_the_list_is_pointed_out() {
    assert!(preview("Address,Name\n40001,A").notes.contains(&Note::LooksModicon));
    for csv in ["Address,Type\n100,float", "Address,Scale\n100,0.1", "Address,Name\n0x0064,A"] {
        let modicon = preview_with(csv, |answers| answers.numbering = Numbering::Modicon);
        assert_eq!(modicon.entries().count(), 0, "{csv}");
    }
}

#[test]
fn a_section_may_name_the_table_and_another_header_ends_the_list() {
    let csv = "Input registers\nAddress,Name\n1,A\nHeating coils\n2,B\nHolding registers,\n1,C\n\
               Name,Register\n7,8";
    let preview = preview(csv);
    let tables: Vec<_> = preview.entries().map(|entry| entry.table.into_str()).collect();
    assert_eq!(tables, ["input", "input", "holding"]);
    assert!(rows(&preview)[4].contains("the header on line 8 has other columns"));
}

#[test]
fn types_are_taken_from_their_words_their_signs_and_their_lengths() {
    assert_last_rows(&[
        ("Address,Signed\n1,yes", "type = int16"),
        ("Address,Signed,Words\n1,no,2", "type = uint32"),
        ("Address,Words\n1,2", "does not fit"),
        ("Address,Type\n1,uint16_t", "type = uint16"),
        ("Address,Type\n1,int (32)", "type = int32"),
        ("Address,Type\n1,float32 (CDAB)", "type = float32, order = CDAB"),
        ("Point Address,Modbus Register\n1,>h", "type = int16"),
        ("Address,Type,Length\n1,u32,4\n3,string,16", "type = text, length = 8"),
        ("Address,Type,Length\n1,u32,2\n3,string,16", "type = text, length = 16"),
        ("Address,Type,Length\n3,string,16", "a text needs its length in registers"),
        ("Address,Type\n1,int16\n2,Coil", "table = coil"),
        ("Address,Type\n1,>H\n2,<h", "`<h` is not a type"),
        ("Address,Type\n1,4", "`4` is not a type"),
        ("Address,Type,Endian\n1,float,little", "not a clear byte order"),
    ]);
    let csv = "Address,Type\n1,s8";
    assert_eq!(Vec::from_iter(preview(csv).unclear_types()), ["s8"]);
    let told = preview_with(csv, |answers| answers.types.extend([("S8".into(), NumberType::I16)]));
    assert!(rows(&told)[0].contains("type = int16"));
}

#[test]
fn a_byte_order_that_was_chosen_is_written_and_a_missing_one_is_noted() {
    let csv = "Address,Type\n1,float";
    assert!(preview(csv).notes.contains(&Note::NoOrder));
    let chosen = preview_with(csv, |answers| answers.order = Some(Order::Abcd));
    assert!(rows(&chosen)[0].contains("order = ABCD"));
}

#[test]
fn only_a_clear_word_makes_a_register_writable() {
    assert_last_rows(&[
        ("Address,Writable\n1,TRUE", "access = write }"),
        ("Address,Read only\n1,no", "access = write }"),
        ("Address,Read only\n1,yes", "uint16 }"),
        ("Address,Access\n1,WO", "access = write-only }"),
        ("Address,Access\n1,password", "uint16 }"),
        ("Address,Access\n1,1", "uint16 }"),
        ("Address,Name,Access\n1,A,RW\n1,B,RW", "written to the same register as `A`"),
    ]);
}

#[test]
fn a_name_or_a_register_that_two_rows_share_is_noted() {
    let notes = preview("Address,Name,Type\n1,Energy,u32\n2,Energy,u16").notes;
    assert!(notes.contains(&Note::Renamed { name: "Energy_2".to_owned() }));
    assert!(notes.iter().any(|note| matches!(note, Note::Overlap { .. })));
}

#[test]
fn a_column_that_is_not_understood_is_named_and_can_be_given_a_meaning() {
    let csv = "Address,Name,Wertigkeit\n5,Volts,0.01";
    assert_eq!(preview(csv).unused(), ["Wertigkeit"]);
    let told = preview_with(csv, |answers| answers.set_meaning(2, Meaning::Multiplier));
    assert!(rows(&told)[0].contains("scale = 0.01"));
}

#[test]
fn rows_without_headings_wait_for_the_meanings_of_their_columns() {
    let csv = "Flow, upper\t3\nReturn\t4\n";
    assert_eq!(preview(csv).questions(), [Question::Addresses]);
    let told = preview_with(csv, |answers| {
        answers.set_meaning(0, Meaning::Name);
        answers.set_meaning(1, Meaning::Address);
    });
    let entries: Vec<_> = told.entries().map(|entry| (&*entry.name, entry.address)).collect();
    assert_eq!(entries, [("FlowUpper", 3), ("Return", 4)]);
}
