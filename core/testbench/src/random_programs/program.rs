//! One random program, as each language hands it to the project around it.

#[derive(Clone, Debug)]
pub struct Program {
    pub name: &'static str,
    /// Its file's name. The file lies in a folder that is called as the program is.
    pub file: &'static str,
    pub text: String,
    /// Lines for the project file, with dotted keys only. `@` stands for the program's name.
    pub settings: String,
    /// Channels that every program of the language has, without the program's name.
    pub inputs: [&'static str; 3],
    pub outputs: [&'static str; 2],
}

impl Program {
    pub fn path(&self) -> String {
        format!("{}/{}", self.name, self.file)
    }

    pub fn full_inputs(&self) -> [String; 3] {
        self.inputs.map(|input| format!("{}.{input}", self.name))
    }

    pub fn full_outputs(&self) -> [String; 2] {
        self.outputs.map(|output| format!("{}.{output}", self.name))
    }

    /// Its lines of the project file.
    pub fn entry(&self) -> String {
        let settings = self.settings.replace('@', self.name);
        format!("programs.{}.source = '{}'\n{settings}\n", self.name, self.path())
    }
}
