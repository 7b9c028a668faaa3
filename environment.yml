# The packages that `python course.py` installs, unpinned, for conda users:
#   conda env create -f environment.yml && conda activate logistic-course && lessons start
name: logistic-course
channels:
  - conda-forge
dependencies:
  - python>=3.11
  - charset-normalizer>=3.3
  - formulaic>=1.2
  - ipykernel>=6.17.1
  - ipython>=7.34
  - ipywidgets>=8.1.2
  - jinja2>=3.1
  - jupyterlab>=4.2
  - latex2mathml>=3.77
  - lazy-loader>=0.4
  - matplotlib>=3.8
  - mistune>=3.0
  - nbclient>=0.10
  - nbformat>=5.10
  - numpy>=1.26
  - openpyxl>=3.1.2
  - pandas>=2.2.2
  - patsy>=0.5.6
  - pillow>=10.1
  - psutil>=5.9
  - pyreadstat>=1.3.3
  - python-calamine>=0.4
  - scikit-learn>=1.4
  - scipy>=1.11.4
  - statsmodels>=0.14.2
  - threadpoolctl>=3.5
  - tqdm>=4.66
  - pip
  - pip:
      - --editable .
