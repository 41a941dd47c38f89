//! Collections, groups and iterators.

use plantroom_testbench::bench::Bench;

/// Three fans whose wear is 30, 10 and 30.
fn fans(groups: &str, statements: &str) -> Bench {
    let mut bench = Bench::lone(&format!(
        "INPUTS W1; W2; PARAMETERS W3; OUTPUTS R1; R2; R3; X; Y;
        COLLECTION Fans IS
          TYPEDEF INPUTS Wear; OUTPUTS Run; PRIVATE Visits; END;
          INSTANCE F1 IS Wear = W1; Run = R1; END;
          INSTANCE F2 IS Wear = W2; Run = R2; END;
          INSTANCE F3 IS Run = R3; Wear = W3; END;
        END;
        {groups}
        ROUTINE Main BEGIN {statements} END;"
    ));
    bench.put("W1", 30.0).put("W2", 10.0).put("W3", 30.0).run(1);
    bench
}

#[test]
fn members_are_visited_in_stable_sorted_order() {
    let group = "GROUP G OF COLLECTION Fans SELECT ALL SORT BY Wear
        ITERATOR Mark BEGIN Run := Index * 1000 + Count * 100 + First * 10 + Last; END; END;";
    assert_eq!(fans(group, "CALL(G.Mark);").read("R1 R2 R3"), [2300.0, 1310.0, 3301.0]);
}

#[test]
fn members_are_fixed_during_a_call_and_selected_again_at_each_use() {
    let group = "GROUP Idle OF COLLECTION Fans SELECT (Run = 0)
        ITERATOR Start BEGIN R3 <- 9; Run := Count * 10 + Idle.COUNT; END; END;";
    assert_eq!(
        fans(group, "X <- Idle.COUNT; CALL(Idle.Start); Y <- Idle.COUNT;").read("R1 R2 R3 X Y"),
        [32.0, 31.0, 30.0, 3.0, 0.0]
    );
}

#[test]
fn statistics_cover_only_the_selected_members() {
    let groups = "GROUP Worn OF COLLECTION Fans SELECT Wear > 20 END;
        GROUP Nobody OF COLLECTION Fans SELECT Wear > 99 ITERATOR I BEGIN Run := 1; END; END;
        GROUP Two OF MAX 2 COLLECTION Fans SELECT ALL END;";
    let statements = "X <- Worn.Wear.SUM + Worn.Wear.MIN / Worn.COUNT;
        Y <- Two.Wear.MEAN + Nobody.Wear.MAX; CALL(Nobody.I);";
    assert_eq!(fans(groups, statements).read("X Y R1"), [75.0, 20.0, 0.0]);
}

#[test]
fn private_fields_belong_to_the_member_and_variables_to_the_iterator() {
    let group = "GROUP G OF COLLECTION Fans SELECT Visits < Wear / 10
        ITERATOR Visit VAR all; BEGIN Visits := Visits + 1; all := all + 1; END; END;";
    assert_eq!(
        fans(group, "CALL(G.Visit);").run(1).read("Fans.F1.Visits Fans.F2.Visits G.Visit.all"),
        [2.0, 1.0, 5.0]
    );
}

#[test]
fn one_iterator_can_call_another() {
    let groups = "GROUP G OF COLLECTION Fans SELECT ALL SORT BY -Wear
        ITERATOR Inner BEGIN X <- X + 1; END;
        ITERATOR Outer BEGIN CALL(G.Inner); Run := Index; END; END;";
    assert_eq!(fans(groups, "CALL(G.Outer);").read("X R1 R2 R3"), [9.0, 1.0, 3.0, 2.0]);
}

#[test]
fn an_instances_fields_are_other_names_for_its_channels() {
    assert_eq!(fans("", "Fans.F2.Run <- Fans.F3.Wear;").read("R2"), [30.0]);
}
